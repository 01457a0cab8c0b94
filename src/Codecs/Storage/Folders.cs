namespace EdgeSmoothing.Codecs;

/// <summary>Makes folders, and compares them.</summary>
internal static class Folders
{
    /// <summary>
    /// Joins a path that has forward slashes, which Windows takes for separators in most paths but not after \\?\.
    /// </summary>
    public static string Join(string folder, string relative)
    {
        string[] names = relative.Split('/', Path.DirectorySeparatorChar);
        return Path.IsPathRooted(relative) ? Path.GetFullPath(relative) : names.Aggregate(
            Path.TrimEndingDirectorySeparator(folder),
            (path, name) =>
                name switch { "" or "." => path, ".." => Path.GetDirectoryName(path) ?? path, _ => Path.Join(path, name) });
    }

    /// <summary>Makes a hidden folder of our own, which whoever can write in its parent can write in too.</summary>
    public static void CreateHidden(string folder)
    {
        if (!Directory.Exists(folder))
        {
            DirectoryInfo made = Directory.CreateDirectory(folder);
            TryTo(() =>
            {
                if (OperatingSystem.IsWindows())
                {
                    made.Attributes |= FileAttributes.Hidden;
                }
                else
                {
                    UnixAccess.CopyToFolder(Path.GetDirectoryName(folder) ?? folder, folder);
                }
            });
        }
    }

    /// <summary>
    /// Makes the mirror of a folder below a root. One that not everyone may enter stays so, and its parents too.
    /// </summary>
    public static void CreateMirror(string folder, string? model, string root)
    {
        if (Directory.Exists(folder))
        {
            return;
        }

        if (model is null || RealPath.Below(root, folder) is null or "." || Path.GetDirectoryName(folder) is not { } parent)
        {
            Directory.CreateDirectory(RealPath.Of(folder));
            return;
        }

        CreateMirror(parent, Path.GetDirectoryName(model), root);
        Directory.CreateDirectory(RealPath.Of(folder));
        TryTo(() =>
        {
            if (OperatingSystem.IsWindows())
            {
                WindowsAccess.CopyToFolder(model, folder);
            }
            else if (!File.GetUnixFileMode(model).HasFlag(UnixFileMode.OtherExecute))
            {
                UnixAccess.CopyToFolder(model, folder);
            }
        });
    }

    /// <summary>
    /// Whether two paths lead to one folder. A share that is mounted twice has two identities, so across devices a file is
    /// made in the second folder and looked for in the first.
    /// </summary>
    public static bool AreOne(string first, string second, bool mayWrite)
    {
        if (FileState.Of(first)?.Id is not { } one || FileState.Of(second)?.Id is not { } other)
        {
            return false;
        }

        bool same = one == other;
        if (one.Device != other.Device && mayWrite)
        {
            string probe = AtomicFile.NameBeside(Path.Join(second, "probe"), AtomicFile.TemporaryExtension);
            TryTo(() =>
            {
                using FileStream file = File.Create(probe, 1, FileOptions.DeleteOnClose);
                same = File.Exists(Path.Join(first, Path.GetFileName(probe)));
            });
        }

        return same;
    }

    private static void TryTo(Action step)
    {
        try
        {
            step();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // The file system has no such rights, or the folder is read-only. Writing a file there says which.
        }
    }
}
