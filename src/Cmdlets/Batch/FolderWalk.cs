namespace EdgeSmoothing.Cmdlets;

/// <summary>One folder of a tree and the files in it, or why it could not be listed.</summary>
/// <param name="Relative">From the tree's root, with a forward slash after each name; empty for the root.</param>
internal sealed record Folder(string Path, string Relative, string[] Files, Exception? Failure = null);

/// <summary>Lists a tree in a fixed order. It follows links but not round in circles, and leaves out what is hidden.</summary>
internal static class FolderWalk
{
    private static readonly EnumerationOptions Visible =
        new() { IgnoreInaccessible = false, AttributesToSkip = FileAttributes.Hidden };

    /// <param name="avoid">The real path of a folder to stay out of.</param>
    public static IEnumerable<Folder> List(string root, bool recurse, string avoid)
    {
        var pending = new Stack<(string Path, string Relative, string[] RealAncestry)>([(root, "", [RealPath(root)])]);
        while (pending.TryPop(out var next))
        {
            Folder folder;
            try
            {
                FileSystemInfo[] entries = [.. new DirectoryInfo(next.Path).EnumerateFileSystemInfos("*", Visible)
                    .OrderBy(entry => entry.Name, StringComparer.Ordinal)];
                folder = new(next.Path, next.Relative, [.. entries.OfType<FileInfo>().Select(file => file.Name)]);
                foreach (DirectoryInfo child in recurse ? entries.OfType<DirectoryInfo>().Reverse() : [])
                {
                    string real = RealPath(child.FullName);
                    bool loops = next.RealAncestry.Any(ancestor => Contains(real, ancestor));
                    if (!loops && (!Contains(avoid, real) || Contains(avoid, next.RealAncestry[0])))
                    {
                        pending.Push((child.FullName, $"{next.Relative}{child.Name}/", [.. next.RealAncestry, real]));
                    }
                }
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
            {
                folder = new(next.Path, next.Relative, [], exception);
            }

            yield return folder;
        }
    }

    /// <summary>The path with every link in it resolved. Its end need not exist.</summary>
    public static string RealPath(string path)
    {
        var info = new DirectoryInfo(Path.TrimEndingDirectorySeparator(path));
        if (info.Parent is null)
        {
            return info.FullName;
        }

        // A link's target is relative to where the link really is, so its parents come first.
        info = new DirectoryInfo(Path.Join(RealPath(info.Parent.FullName), info.Name));
        return info.LinkTarget is not null && info.ResolveLinkTarget(returnFinalTarget: true) is { } target
            ? RealPath(target.FullName)
            : info.FullName;
    }

    /// <summary>Whether a path is the folder itself or lies somewhere below it.</summary>
    public static bool Contains(string folder, string path) =>
        Path.GetRelativePath(folder, path) is var relative && !Path.IsPathRooted(relative)
        && relative != ".." && !relative.StartsWith(".." + Path.DirectorySeparatorChar, StringComparison.Ordinal);
}
