using EdgeSmoothing.Codecs;
using EdgeSmoothing.Imaging;

namespace EdgeSmoothing.Cmdlets;

/// <summary>Which folders a batch enters and which files it takes.</summary>
internal sealed class FileChoice(string[] include, string[] exclude)
{
    /// <summary>Recycle bins, thumbnails and snapshots of Windows, macOS, Synology, QNAP and NetApp.</summary>
    private static readonly HashSet<string> SystemFolders = new(StringComparer.OrdinalIgnoreCase)
    {
        "$RECYCLE.BIN", "RECYCLER", "RECYCLED", "System Volume Information", "Network Trash Folder", "__MACOSX", "lost+found",
        "#recycle", "#snapshot", "@eaDir", "@Recycle", "@Recently-Snapshot", "@__thumb", "@Transcode", "~snapshot",
    };

    /// <summary>Downloads that are not finished, the copies that editors keep, and PDFs, which are mostly no scans.</summary>
    private static readonly string[] SpareEndings =
    [
        ".part", ".partial", ".crdownload", ".download", ".opdownload", ".filepart", ".!qb", ".!ut", ".tmp",
        ".bak", ".old", ".orig", "_original", "~", ".pdf",
    ];

    private readonly WildcardPattern[] _include = Patterns(include), _exclude = Patterns(exclude);

    /// <summary>A pattern names a file's ending if it does not leave the end open.</summary>
    private readonly WildcardPattern[] _namedEndings = Patterns(include.Where(pattern => !pattern.EndsWith('*')));

    /// <summary>A pattern names a folder in a part that is more than stars, and is not that for the file's name.</summary>
    private readonly WildcardPattern[] _namedFolders =
        Patterns(include.SelectMany(pattern => pattern.Split('/', '\\') is var parts
        ? parts.Where((part, i) => part.Trim('*', '?', '.').Length > 0 && (i < parts.Length - 1 || part.EndsWith('*')))
        : []));

    /// <param name="relative">The path below the source, ending in the name.</param>
    public bool Enters(string relative, string name) =>
        !Matches(_exclude, relative, name) && !Matches(_exclude, relative + "/", name + "/")
        && (!SystemFolders.Contains(name) || _namedFolders.Any(pattern => pattern.IsMatch(name)));

    /// <summary>
    /// A photo in a format that we cannot read counts too, so that it fails in the log and is not silently missing.
    /// </summary>
    public bool Takes(Folder folder, string name)
    {
        (string relative, string extension) = (folder.Relative + name, ImageNames.Split(name).Extension);
        bool spare = SpareEndings.Any(ending => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
        return (spare ? Matches(_namedEndings, relative, name) : _include.Length == 0 || Matches(_include, relative, name))
            && !Matches(_exclude, relative, name)
            && (Formats.FromExtension(extension) is not null || Formats.IsForeignExtension(extension)
                || ImageFiles.HasImageSignature(Path.Join(folder.Path, name)));
    }

    private static WildcardPattern[] Patterns(IEnumerable<string> patterns) =>
        [.. patterns.Select(pattern => new WildcardPattern(
            pattern.Replace('\\', '/'), WildcardOptions.IgnoreCase | WildcardOptions.CultureInvariant))];

    private static bool Matches(WildcardPattern[] patterns, string relative, string name) =>
        patterns.Any(pattern => pattern.IsMatch(name) || pattern.IsMatch(relative));
}
