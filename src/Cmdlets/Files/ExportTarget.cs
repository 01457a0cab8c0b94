using EdgeSmoothing.Codecs;
using EdgeSmoothing.Imaging;

namespace EdgeSmoothing.Cmdlets;

/// <summary>Decides the path, format and encoding of each image of one run, and that no two get the same path.</summary>
internal sealed class ExportTarget
{
    /// <summary>Windows and macOS take names that differ only in case for the same file.</summary>
    public static readonly StringComparer PathComparer =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    private readonly Dictionary<string, string> _claimed = new(PathComparer);

    public ImageFormat? Format { get; init; }

    public string Suffix { get; init; } = "";

    public int? BitDepth { get; init; }

    public int? Quality { get; init; }

    public bool StripMetadata { get; init; }

    /// <summary>The format that a destination's extension asks for; null if it is a folder.</summary>
    public static ImageFormat? FormatOfFile(string destination) =>
        Directory.Exists(destination) || Path.EndsInDirectorySeparator(destination)
        ? null
        : Formats.FromExtension(ImageNames.Split(Path.GetFileName(destination)).Extension);

    /// <summary>
    /// Whether the path is an existing namesake of the image's source, as a.png is of a.jpg. It may be another original
    /// that this run has yet to reach, and so must not be replaced until the run is over.
    /// </summary>
    public static bool MayBeLaterInput(string path, Image image) =>
        image.SourcePath is { } source && !PathComparer.Equals(path, source)
        && PathComparer.Equals(ImageNames.Split(path).Stem, ImageNames.Split(source).Stem) && File.Exists(path);

    /// <summary>What is wrong with these options whatever the image, or null. With no format, each image decides.</summary>
    public string? FindConflict(ImageFormat? format) =>
        Suffix.IndexOfAny([.. Path.GetInvalidFileNameChars(), '\\']) >= 0 ? $"-Suffix '{Suffix}' cannot be part of a file name."
        : format is not { } known ? null
        : Quality is not null && known is not (ImageFormat.Jpeg or ImageFormat.WebP)
            ? $"-Quality applies to JPEG and WebP, not to {Formats.Of(known).Name}."
        : BitDepth is not null && Formats.Of(known).SampleTypes.All(type => type.Bits() != BitDepth)
            ? $"{Formats.Of(known).Name} has no {BitDepth}-bit form."
        : null;

    public WriteOptions OptionsFor(ImageFormat format) =>
        new(format) { BitDepth = BitDepth, Quality = Quality, StripMetadata = StripMetadata };

    /// <summary>The parts of a decomposition that is sent to "a.png" go to "a.structure.png" and so on.</summary>
    public string AsFile(string file, Image image)
    {
        string extension = ImageNames.Split(Path.GetFileName(file)).Extension;
        return file[..^extension.Length] + (image.Info.PartOfSet is { } part ? $".{part}" : "") + Suffix + extension;
    }

    /// <summary>An image keeps its name and format. Its extension changes only when the format does.</summary>
    public (string Path, ImageFormat Format) InFolder(string folder, Image image)
    {
        (string stem, string extension) = ImageNames.Split(image.Name);
        ImageFormat? named = Formats.FromExtension(extension);
        bool renamed = image.SourcePath is null || ImageNames.Split(Path.GetFileName(image.SourcePath)).Extension != extension;
        ImageFormat format = Format ?? (renamed ? named ?? image.Format : image.Format) ?? Formats.BestFor(image);
        if (named != format && (renamed || Format is not null))
        {
            (stem, extension) = (named is null ? image.Name : stem, Formats.DefaultExtension(format, image));
        }

        return (Path.Join(folder, stem + Suffix + extension), format);
    }

    /// <summary>Reserves a path for one input. Even -Force must not let a run replace its own results.</summary>
    public void Claim(string path, string input)
    {
        string key = AtomicFile.FollowLinks(path);
        lock (_claimed)
        {
            if (!_claimed.TryAdd(key, input))
            {
                throw new ImageException(
                    ImageError.DestinationCollision,
                        $"both '{_claimed[key]}' and '{input}' map to this file. Use a folder for each, or rename one");
            }
        }
    }
}
