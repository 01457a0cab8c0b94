using EdgeSmoothing.Codecs;
using EdgeSmoothing.Imaging;

namespace EdgeSmoothing.Cmdlets;

/// <summary>Decides the name, format and encoding of each image of one run.</summary>
internal sealed class ExportTarget
{
    public ImageFormat? Format { get; init; }

    public string Suffix { get; init; } = "";

    public int? BitDepth { get; init; }

    public int? Quality { get; init; }

    public bool StripMetadata { get; init; }

    public bool KeepTimestamp { get; init; }

    public bool InPlace { get; init; }

    public bool KeepTogether { get; init; }

    /// <summary>The format that a destination's extension asks for; null if it is a folder.</summary>
    public static ImageFormat? FormatOfFile(string destination) =>
        Directory.Exists(destination) || Path.EndsInDirectorySeparator(destination)
        ? null
        : Formats.FromExtension(ImageNames.Split(Path.GetFileName(destination)).Extension);

    /// <param name="written">The folder or file that the run writes to, if that is known.</param>
    public static string? FindBackupConflict(string? backup, string? written) =>
        backup is null ? null
        : File.Exists(backup) ? $"-Backup must be a folder, and '{backup}' is a file."
        : written is not null && new Backups(backup).Holds(written)
            ? $"-Backup must not be the folder that is written to, or one above it, and '{backup}' is. One inside it will do."
        : null;

    /// <summary>What is wrong with these options whatever the image, or null. With no format, each image decides.</summary>
    public string? FindConflict(ImageFormat? format) =>
        Suffix.IndexOfAny([.. Path.GetInvalidFileNameChars(), '\\']) >= 0 ? $"-Suffix '{Suffix}' cannot be part of a file name."
        : format is not { } known ? null
        : Quality is not null && known is not (ImageFormat.Jpeg or ImageFormat.WebP or ImageFormat.Pdf)
            ? $"-Quality applies to JPEG, WebP and PDF, not to {Formats.Of(known).Name}."
        : BitDepth is not null && Formats.Of(known).SampleTypes.All(type => type.Bits() != BitDepth)
            ? $"{Formats.Of(known).Name} has no {BitDepth}-bit form."
        : null;

    public WriteOptions OptionsFor(ImageFormat format) => new(format)
    {
        BitDepth = BitDepth,
        Quality = Quality,
        StripMetadata = StripMetadata,
        KeepTimestamp = KeepTimestamp,
        IsBesideSource = InPlace,
    };

    /// <summary>The image under its source's name if it is to go back into one file with the others; otherwise null.</summary>
    /// <param name="toFile">Whether the destination is a file.</param>
    public Image? AsPartOfSeries(Image image, bool toFile = false) =>
        OpenSeries.IsPart(image) && (KeepTogether || InPlace || toFile || InFolder("", image).Format == ImageFormat.Pdf)
            ? image.WithName(JoinedFile.NameOf(image))
            : null;

    /// <summary>The parts of a decomposition that is sent to "a.png" go to "a.structure.png" and so on.</summary>
    public string AsFile(string file, Image image)
    {
        string extension = ImageNames.Split(Path.GetFileName(file)).Extension;
        return Tagged(file[..^extension.Length], image.Info.PartOfSet is { } part ? $".{part}" : "", extension);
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

        return (Path.Join(folder, Tagged(stem, "", extension)), format);
    }

    /// <summary>The name that a file had before it got the suffix; null if it has none.</summary>
    public string? WithoutSuffix(string name)
    {
        int at = Suffix.Length == 0 ? -1 : ImageNames.Split(name).Stem.LastIndexOf(Suffix, StringComparison.Ordinal);
        return at >= 0 && name.Remove(at, Suffix.Length) is var plain && ImageNames.Split(plain) is var (stem, extension)
            && Tagged(stem, "", extension) == name ? plain : null;
    }

    /// <summary>Programs know an OME-TIFF by the end of its name, so the suffix goes before that.</summary>
    private string Tagged(string stem, string part, string extension) =>
        part.Length == 0 && Formats.FromExtension(extension) == ImageFormat.Tiff
            && stem.EndsWith(Formats.OmeTag, StringComparison.OrdinalIgnoreCase)
            ? stem.Insert(stem.Length - Formats.OmeTag.Length, Suffix) + extension
            : stem + part + Suffix + extension;
}
