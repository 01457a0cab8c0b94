using EdgeSmoothing.Codecs;
using EdgeSmoothing.Imaging;

namespace EdgeSmoothing.Cmdlets;

/// <summary>One file of a batch, as far as it is known before decoding.</summary>
/// <param name="Folder">Where its outputs go.</param>
/// <param name="Expected">
/// The names that its first output may have. That one is written last, so it marks the file as finished.
/// </param>
/// <param name="Leftovers">Temporary files in that folder from before this run.</param>
internal sealed record BatchItem(string Source, string Folder, string[] Expected, string[] Leftovers, Exception? Failure = null);

/// <summary>
/// Chooses a batch's files. What it decides about one file depends only on that file and its namesakes, so that every
/// shard and every rerun decides the same.
/// </summary>
internal sealed class BatchPlanner(string destination, ExportTarget target, Shard shard)
{
    /// <summary>The first output of a file that gives several is a decomposition's structure, or a numbered page.</summary>
    private const string FirstPart = "structure";
    private static readonly string[] FirstNumbers = ["-001", "-0001"];

    private static readonly Raster[] GreyAndColor =
        [Raster.Allocate(new(1, 1, 1), 1, IntensityRange.Byte), Raster.Allocate(new(1, 1, 1), 3, IntensityRange.Byte)];

    public WildcardPattern[] Include { get; init; } = [];

    public WildcardPattern[] Exclude { get; init; } = [];

    public List<BatchItem> Plan(string root, bool recurse, Work work)
    {
        var items = new List<BatchItem>();
        foreach (Folder folder in FolderWalk.List(root, recurse, FolderWalk.RealPath(destination)))
        {
            string outputs = Path.TrimEndingDirectorySeparator(Path.GetFullPath(Path.Join(destination, folder.Relative)));
            if (folder.Failure is not null && shard.Contains(folder.Relative))
            {
                items.Add(new(folder.Path, outputs, [], [], folder.Failure));
            }

            string[] leftovers =
                Directory.Exists(outputs) ? Directory.GetFiles(outputs, "*" + AtomicFile.TemporaryExtension) : [];
            ILookup<string, string> byStem =
                folder.Files.ToLookup(name => ImageNames.Split(name).Stem, ExportTarget.PathComparer);
            foreach (string name in folder.Files.Where(name => shard.Contains(folder.Relative + name) && IsWanted(folder, name)))
            {
                work.Cancellation.ThrowIfCancellationRequested();
                items.Add(PlanFile(folder, name, byStem, outputs, leftovers));
            }
        }

        return items;
    }

    private static bool Matches(WildcardPattern[] patterns, Folder folder, string name) =>
        patterns.Any(pattern => pattern.IsMatch(name) || pattern.IsMatch(folder.Relative + name));

    /// <summary>
    /// A photo in a format that we cannot read counts too, so that it fails in the log and is not silently missing.
    /// </summary>
    private bool IsWanted(Folder folder, string name)
    {
        string extension = ImageNames.Split(name).Extension;
        return (Include.Length == 0 || Matches(Include, folder, name)) && !Matches(Exclude, folder, name)
            && (Formats.FromExtension(extension) is not null || Formats.IsForeignExtension(extension)
                || (extension != AtomicFile.TemporaryExtension && ImageFiles.HasImageSignature(Path.Join(folder.Path, name))));
    }

    private BatchItem PlanFile(Folder folder, string name, ILookup<string, string> byStem, string outputs, string[] leftovers)
    {
        (string stem, string extension) = ImageNames.Split(name);
        string[] own = Predict(name);

        // Of files that map to one output, the first by name gets it.
        string? rival = byStem[stem].TakeWhile(other => other != name).FirstOrDefault(other =>
            !Formats.IsForeignExtension(Path.GetExtension(other)) && IsWanted(folder, other)
                && Predict(other).Intersect(own, ExportTarget.PathComparer).Any());
        ImageException? collision = rival is null || Formats.IsForeignExtension(extension)
            ? null
            : new(ImageError.DestinationCollision, $"both it and '{rival}' map to '{own[0]}'. Rename or exclude one");
        string[] expected =
        [
            .. own,
            .. FirstNumbers.Where(number => !byStem.Contains(stem + number))
                .SelectMany(number => Predict(stem + number + extension)),
            .. byStem.Contains($"{stem}.{FirstPart}") ? [] : Predict(name, FirstPart),
        ];
        return new(Path.Join(folder.Path, name), outputs, expected, leftovers, collision);
    }

    /// <summary>Export's own naming, applied to stand-ins: only between PGM and PPM does the name depend on the pixels.</summary>
    private string[] Predict(string name, string? part = null)
    {
        ImageFormat format = Formats.FromExtension(ImageNames.Split(name).Extension) ?? ImageFormat.Png;
        var info = new ImageInfo(name, SampleType.UInt8) { SourcePath = name, Format = format };
        info = part is null ? info : info.AsPart(part);
        return [.. GreyAndColor.Select(pixels => target.InFolder("", new Image(pixels, info)).Path).Distinct()];
    }
}
