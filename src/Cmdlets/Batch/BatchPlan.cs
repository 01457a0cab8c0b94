using EdgeSmoothing.Codecs;
using EdgeSmoothing.Imaging;

namespace EdgeSmoothing.Cmdlets;

/// <summary>One file of a batch, as far as it is known before decoding.</summary>
/// <param name="Relative">Its folder, below the source folder.</param>
/// <param name="Expected">The names that its first output has unless the script renames it.</param>
internal sealed record BatchItem(string Source, string Relative, string[] Expected, Exception? Failure = null);

/// <summary>
/// A batch's files. What it decides about one file depends only on that file and its namesakes, so that every shard and
/// every rerun decides the same. It holds little more than their names, and makes each item when its turn comes.
/// </summary>
internal sealed class BatchPlan
{
    /// <summary>The first output of a file that gives several is a decomposition's structure, or a numbered page.</summary>
    private const string FirstPart = "structure";
    private static readonly string[] FirstNumbers = ["-001", "-0001"];

    private static readonly Raster[] GreyAndColor =
        [Raster.Allocate(new(1, 1, 1), 1, IntensityRange.Byte), Raster.Allocate(new(1, 1, 1), 3, IntensityRange.Byte)];

    private readonly BatchSettings _settings;
    private readonly FileChoice _choice;
    private readonly Queue<(Folder Folder, string[] Taken)> _folders = [];
    private readonly Places _places = new();
    private readonly HashSet<FileId> _sourceFolders = [];
    private readonly HashSet<UInt128> _linkedSources = [];
    private readonly bool _destinationIsInside;

    public BatchPlan(BatchSettings settings, FileChoice choice, Shard shard, bool recurse, Work work)
    {
        (_settings, _choice) = (settings, choice);
        _destinationIsInside = RealPath.ReallyBelow(settings.Root, settings.Destination) is not null;
        string[] avoided = [.. new[] { settings.Destination, settings.Backups?.Root }.OfType<string>()
            .Where(folder => RealPath.ReallyBelow(folder, settings.Root) is null)];
        foreach (Folder folder in FolderWalk.List(settings.Root, Enters))
        {
            work.Cancellation.ThrowIfCancellationRequested();
            NoteSources(folder);
            bool failed = folder.Failure is not null && shard.Contains(folder.Relative);
            string[] taken = [.. folder.Files.Where(name => shard.Contains(folder.Relative + name) && Takes(folder, name))];
            if (failed || taken.Length > 0)
            {
                _folders.Enqueue((folder, taken));
                Count += failed ? 1 : taken.Length;
            }

            HasImages = HasImages || Count > 0 || folder.Files.Any(name => Takes(folder, name));
        }

        bool Enters(string path, string relative) => recurse && choice.Enters(relative, Path.GetFileName(path))
            && !Backups.IsMarked(path) && avoided.All(folder => RealPath.ReallyBelow(folder, path) is null);
    }

    /// <summary>How many items this shard has.</summary>
    public int Count { get; }

    /// <summary>Whether any shard has one.</summary>
    public bool HasImages { get; }

    /// <summary>In order, and only once.</summary>
    public IEnumerable<BatchItem> TakeItems()
    {
        while (_folders.TryDequeue(out var next))
        {
            (Folder folder, string[] taken) = next;
            string[] byStem = [.. folder.Files.OrderBy(StemOf, Places.NameComparer)];
            foreach (BatchItem item in folder.Failure is null
                ? taken.Select(name => PlanFile(folder, name, byStem))
                : [new BatchItem(folder.Path, folder.Relative, [], folder.Failure)])
            {
                yield return item;
            }
        }
    }

    /// <summary>Whether a path is among the sources, by whatever name, so that no output may go there.</summary>
    public bool IsProtected(string path)
    {
        string real = RealPath.Of(path);
        return _linkedSources.Contains(_places.Of(real))
            || (FileState.Of(Path.GetDirectoryName(real) ?? real) is { } folder && _sourceFolders.Contains(folder.Id))
            || (RealPath.ReallyBelow(_settings.Root, real) is not null
                && !(_destinationIsInside && RealPath.ReallyBelow(_settings.Destination, real) is not null));
    }

    private static string StemOf(string name) => ImageNames.Split(name).Stem;

    /// <param name="byStem">Sorted by stem, and then by name.</param>
    private static IEnumerable<string> WithStem(string[] byStem, string stem)
    {
        (int low, int high) = (0, byStem.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = Places.NameComparer.Compare(StemOf(byStem[middle]), stem) < 0 ? (middle + 1, high) : (low, middle);
        }

        return byStem.Skip(low).TakeWhile(name => Places.NameComparer.Equals(StemOf(name), stem));
    }

    private void NoteSources(Folder folder)
    {
        if (FileState.Of(folder.Path) is { } state)
        {
            _sourceFolders.Add(state.Id);
        }

        _linkedSources.UnionWith(folder.Links.Select(name => Path.Join(folder.Path, name))
            .Where(link => FileState.Of(link) is not null).Select(_places.Of));
    }

    private bool Takes(Folder folder, string name) => _choice.Takes(folder, name) && !IsBesideItsSource(folder, name);

    /// <summary>With -InPlace and -Suffix, a.clean.png beside a.png is a result, whoever made it.</summary>
    private bool IsBesideItsSource(Folder folder, string name) => _settings.InPlace
        && _settings.Target.WithoutSuffix(name) is { } source
            && Array.BinarySearch(folder.Files, source, StringComparer.Ordinal) >= 0;

    private BatchItem PlanFile(Folder folder, string name, string[] byStem)
    {
        (string stem, string extension) = ImageNames.Split(name);
        string[] own = Predict(name);

        // Of files that map to one output, the first by name gets it. In place, a file keeps its own name.
        string? rival = WithStem(byStem, stem).TakeWhile(other => other != name).FirstOrDefault(other =>
            !Formats.IsForeignExtension(Path.GetExtension(other)) && Takes(folder, other)
                && Predict(other).Intersect(own, Places.NameComparer).Any());
        ImageException? collision =
            rival is null || Formats.IsForeignExtension(extension) || (_settings.InPlace && own.Contains(name))
            ? null
            : new(ImageError.DestinationCollision, $"both it and '{rival}' map to '{own[0]}'. Rename or exclude one");
        string[] expected =
        [
            .. own,
            .. FirstNumbers.Where(number => !_settings.Target.KeepTogether && !WithStem(byStem, stem + number).Any())
                .SelectMany(number => Predict(stem + number + extension)),
            .. WithStem(byStem, $"{stem}.{FirstPart}").Any() ? [] : Predict(name, FirstPart),
        ];
        return new(Path.Join(folder.Path, name), folder.Relative, expected, collision);
    }

    /// <summary>Export's own naming, applied to stand-ins: only between PGM and PPM does the name depend on the pixels.</summary>
    private string[] Predict(string name, string? part = null)
    {
        ImageFormat format = Formats.FromExtension(ImageNames.Split(name).Extension) ?? ImageFormat.Png;
        var info = new ImageInfo(name, SampleType.UInt8) { SourcePath = name, Format = format };
        info = part is null ? info : info.AsPart(part);
        return [.. GreyAndColor.Select(pixels => _settings.Target.InFolder("", new Image(pixels, info)).Path).Distinct()];
    }
}
