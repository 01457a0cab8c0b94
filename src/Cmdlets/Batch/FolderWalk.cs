using System.IO.Enumeration;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>One folder of a tree and the files in it, or why it could not be listed.</summary>
/// <param name="Relative">From the tree's root, with a forward slash after each name; empty for the root.</param>
internal sealed record Folder(string Path, string Relative, string[] Files, Exception? Failure = null)
{
    /// <summary>Those of the files that are links.</summary>
    public string[] Links { get; init; } = [];
}

/// <summary>Lists a tree in a fixed order. It follows links but not round in circles, and leaves out what is hidden.</summary>
internal static class FolderWalk
{
    private static readonly EnumerationOptions Visible =
        new() { IgnoreInaccessible = false, AttributesToSkip = FileAttributes.Hidden };

    /// <param name="enters">Whether to go into a subfolder, from its full and its relative path.</param>
    public static IEnumerable<Folder> List(string root, Func<string, string, bool> enters)
    {
        var pending = new Stack<(string Path, string Relative, string[] Ancestry)>([(root, "", [root])]);
        while (pending.TryPop(out var next))
        {
            Folder folder;
            try
            {
                Entry[] entries = Read(next.Path);
                folder = new(next.Path, next.Relative, [.. entries.Where(entry => !entry.IsFolder).Select(file => file.Name)])
                {
                    Links = [.. entries.Where(entry => entry is { IsFolder: false, IsLink: true }).Select(file => file.Name)],
                };
                foreach ((string name, _, bool isLink) in entries.Where(entry => entry.IsFolder).Reverse())
                {
                    string path = Path.Join(next.Path, name);
                    if (enters(path, next.Relative + name) && !LeadsBack(path, isLink, next.Ancestry))
                    {
                        pending.Push((path, $"{next.Relative}{name}/", [.. next.Ancestry, path]));
                    }
                }
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
            {
                folder = new(next.Path, next.Relative, [], exception is DirectoryNotFoundException
                    ? Problems.Missing(next.Path)
                    : exception);
            }

            yield return folder;
        }
    }

    /// <summary>Names that begin with a dot are hidden on Windows too, since other systems leave them on its shares.</summary>
    private static Entry[] Read(string folder) =>
    [
        .. new FileSystemEnumerable<Entry>(
            folder,
            (ref FileSystemEntry entry) =>
                new(entry.FileName.ToString(), entry.IsDirectory, entry.Attributes.HasFlag(FileAttributes.ReparsePoint)),
            Visible).Where(entry => entry.Name[0] != '.').OrderBy(entry => entry.Name, StringComparer.Ordinal),
    ];

    /// <summary>A link may lead to any folder above. Without one, only a mount can repeat a folder.</summary>
    private static bool LeadsBack(string folder, bool isLink, string[] ancestry) => isLink
        ? ancestry.Any(ancestor => RealPath.ReallyBelow(folder, ancestor) is not null)
        : FileState.Of(folder)?.Id is { } id && ancestry.Any(ancestor => FileState.Of(ancestor)?.Id == id);

    private readonly record struct Entry(string Name, bool IsFolder, bool IsLink);
}
