namespace EdgeSmoothing.Codecs;

/// <summary>
/// Follows links as the system does. .NET joins a link's target to the path that led there and folds ".." as text, which
/// names another file as soon as a folder on the way is a link too.
/// </summary>
internal static class RealPath
{
    /// <summary>Linux gives up after as many.</summary>
    private const int MostLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>The full path with no link in it. Its end need not exist.</summary>
    public static string Of(string path)
    {
        var ahead = new Stack<string>();
        string reached = Enter(Path.IsPathFullyQualified(path) ? path : Path.GetFullPath(path), "", ahead);
        for (int links = 0; ahead.TryPop(out string? name);)
        {
            string next = name == ".." ? Path.GetDirectoryName(reached) ?? reached : Path.Join(reached, name);
            if (name == ".." || TargetOf(next) is not { } target)
            {
                reached = next;
            }
            else
            {
                reached = ++links <= MostLinks ? Enter(target, reached, ahead) : throw new IOException("its links form a loop");
            }
        }

        return reached;
    }

    /// <summary>The way down from a folder to a path, by their text; null if the path is not in it.</summary>
    public static string? Below(string folder, string path) =>
        Path.GetRelativePath(folder, path) is var relative && !Path.IsPathRooted(relative)
        && relative != ".." && !relative.StartsWith(".." + Path.DirectorySeparatorChar, StringComparison.Ordinal)
            ? relative
            : null;

    /// <summary>The same by identity, so under whatever name the path reaches the folder.</summary>
    public static string? ReallyBelow(string folder, string path)
    {
        string real = Of(path);
        if (FileState.Of(folder) is not { } wanted)
        {
            return Below(Of(folder), real);
        }

        for (string? ancestor = real; ancestor is not null; ancestor = Path.GetDirectoryName(ancestor))
        {
            if (FileState.Of(ancestor)?.Id == wanted.Id)
            {
                return Path.GetRelativePath(ancestor, real);
            }
        }

        return null;
    }

    /// <summary>Queues a path's names, and returns the folder that they start from.</summary>
    private static string Enter(string path, string current, Stack<string> ahead)
    {
        string root = Path.GetPathRoot(path) ?? "";
        foreach (string name in Enumerable.Reverse(path[root.Length..].Split(Separators)).Where(name => name is not ("" or ".")))
        {
            ahead.Push(name);
        }

        return root.Length > 0 ? root : current;
    }

    /// <summary>Windows has rules of its own for links behind junctions, and is asked for the end of the way.</summary>
    private static string? TargetOf(string path)
    {
        try
        {
            FileSystemInfo entry =
                OperatingSystem.IsWindows() && Directory.Exists(path) ? new DirectoryInfo(path) : new FileInfo(path);
            if (entry.LinkTarget is not { } target || !OperatingSystem.IsWindows())
            {
                return entry.LinkTarget;
            }

            // A volume that is mounted in a folder and has no letter leads back to that folder.
            target = entry.ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? target;
            return Below(path, target) == "." ? null : target;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // Whoever opens the path is told why it cannot be reached.
            return null;
        }
    }
}
