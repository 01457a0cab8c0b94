using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>Where Export-Image puts each image, and the backup of what it replaces. All its paths are full ones.</summary>
internal sealed class ExportPaths(ExportTarget target)
{
    private ImageFormat? _fileFormat;

    public ExportTarget Target => target;

    /// <summary>Null for -InPlace.</summary>
    public string? Destination { get; init; }

    public bool EndsInSlash { get; init; }

    public string? RelativeTo { get; init; }

    public Backups? Backups { get; init; }

    /// <summary>The shell's current folder.</summary>
    public string Location { get; init; } = "";

    public bool IsFile => _fileFormat is not null;

    /// <summary>Decides whether the destination is a file, and returns what is wrong with the parameters, or null.</summary>
    public string? Settle()
    {
        _fileFormat = Destination is null || EndsInSlash ? null : ExportTarget.FormatOfFile(Destination);
        bool mayBeFile = Destination is not null && !IsFile && !EndsInSlash && !Directory.Exists(Destination);
        return !IsFile && File.Exists(Destination) ? $"-Destination '{Destination}' is a file, but has no image extension."
            : mayBeFile && Formats.IsForeignExtension(Path.GetExtension(Destination ?? ""))
                ? $"-Destination '{Destination}' names a format that cannot be written. For a folder of that name, end it with "
                    + "a slash."
            : IsFile && target.Format is { } asked && asked != _fileFormat
                ? $"-Format {asked} contradicts the extension of '{Destination}'."
            : IsFile && RelativeTo is not null ? $"-RelativeTo needs a folder as the destination, and '{Destination}' is a file."
            : RelativeTo is not null && !Directory.Exists(RelativeTo)
                ? $"-RelativeTo must be a folder, and '{RelativeTo}' is not."
            : ExportTarget.FindBackupConflict(Backups?.Root, Destination) ?? target.FindConflict(target.Format ?? _fileFormat);
    }

    public (string Path, ImageFormat Format) For(Image image)
    {
        (string Path, ImageFormat Format) output = Destination is null ? target.InFolder(SourceFolder(image), image)
            : _fileFormat is { } format ? (target.AsFile(Destination, image), format)
            : target.InFolder(Path.Join(Destination, Mirrored(image)), image);
        return Backups?.Holds(output.Path) == true || (target.InPlace && Backups.IsAmong(output.Path))
            ? throw new ImageException(
                ImageError.DestinationCollision, "it lies in a folder of backups, which are never replaced")
            : output;
    }

    public void CreateFolder(string path, Image image)
    {
        if (Destination is not null && RelativeTo is not null && Path.GetDirectoryName(path) is { } folder)
        {
            Folders.CreateMirror(folder, Path.GetDirectoryName(image.SourcePath), Destination);
        }
    }

    /// <summary>
    /// The tree below the destination is mirrored. In place it is the one below -RelativeTo or the current folder.
    /// </summary>
    public Action<Work>? BackUpOf(string path)
    {
        string top = IsFile ? Path.GetDirectoryName(path) ?? "" : Destination ?? RelativeTo ?? Location;
        return Backups is null ? null : work =>
        {
            string copy = Backups.Keep(path, Within(top, path) ?? FromRoot(path), work);
            work.Note($"The old file is kept as '{copy}'.");
        };
    }

    private static string? Within(string folder, string path) =>
        RealPath.Below(folder, path) ?? RealPath.ReallyBelow(folder, path);

    /// <summary>A drive's letter, or a share's server and name, become folders.</summary>
    private static string FromRoot(string path) => OperatingSystem.IsWindows()
        ? path.TrimStart('\\', '?', '.').Replace(":", "", StringComparison.Ordinal)
        : path.TrimStart('/');

    private static string SourceFolder(Image image) => Path.GetDirectoryName(image.SourcePath)
        ?? throw new ImageException(
            ImageError.InvalidInput, "it came from no file, so -InPlace has no place for it. Give -Destination");

    private string Mirrored(Image image) => RelativeTo is null || Path.GetDirectoryName(image.SourcePath) is not { } folder
        ? ""
        : Within(RelativeTo, folder) switch
        {
            null => throw new ImageException(ImageError.InvalidInput, $"it does not lie below -RelativeTo, '{RelativeTo}'"),
            "." => "",
            var way => way,
        };
}
