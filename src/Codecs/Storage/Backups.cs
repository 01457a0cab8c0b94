using System.Collections.Concurrent;

namespace EdgeSmoothing.Codecs;

/// <summary>A folder that keeps copies of files before they are replaced. Nothing in it is ever replaced itself.</summary>
internal sealed class Backups(string root)
{
    /// <summary>Where a batch keeps files that it was not told to replace, within their own folder.</summary>
    public const string AsideFolder = ".edgesmoothing-replaced";

    /// <summary>A file of this name tells every later run that its folder holds backups.</summary>
    public const string Marker = ".edgesmoothing-backup";

    private readonly ConcurrentDictionary<string, Leftovers> _leftovers = [];

    public string Root => root;

    public static bool IsMarked(string folder) => File.Exists(Path.Join(folder, Marker));

    public static bool IsAmong(string path)
    {
        string? folder = Path.GetDirectoryName(RealPath.Of(path));
        while (folder is not null && !IsMarked(folder))
        {
            folder = Path.GetDirectoryName(folder);
        }

        return folder is not null;
    }

    /// <summary>Keeps a file in the hidden folder beside it, and returns where.</summary>
    public static string SetAside(string path, Work work)
    {
        string folder = Path.Join(Path.GetDirectoryName(path), AsideFolder);
        Folders.CreateHidden(folder);
        return Copy(path, Path.Join(folder, Path.GetFileName(path)), leftovers: null, work);
    }

    public bool Holds(string path) => RealPath.ReallyBelow(root, path) is not null;

    /// <summary>Returns the path of a copy that is safely on disk.</summary>
    /// <param name="relative">The file's path within the mirrored tree.</param>
    public string Keep(string path, string relative, Work work)
    {
        try
        {
            // A folder that holds other things too is not marked, or batches would pass over those.
            Directory.CreateDirectory(root);
            if (!Directory.EnumerateFileSystemEntries(root).Any())
            {
                File.OpenHandle(Path.Join(root, Marker), FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite).Dispose();
                if (OperatingSystem.IsWindows())
                {
                    WindowsFiles.SetHidden(Path.Join(root, Marker), hidden: true);
                }
            }

            string copy = Folders.Join(root, relative);
            string folder = Path.GetDirectoryName(copy) ?? root;
            Folders.CreateMirror(folder, Path.GetDirectoryName(path), root);
            return Copy(path, copy, _leftovers.GetOrAdd(folder, _ => new(folder)), work);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ImageException)
        {
            throw new ImageException(
                ImageError.WriteFailed,
                    $"it cannot be backed up in '{root}' ({exception.Message.TrimEnd('.')}), so it was left as it is");
        }
    }

    /// <summary>
    /// Copies to the first free name of a.png, a.2.png, a.3.png and so on, unless one of them has the same bytes already,
    /// as after a run that was killed.
    /// </summary>
    private static string Copy(string path, string wanted, Leftovers? leftovers, Work work)
    {
        FileState original = FileState.Of(path) ?? throw new FileNotFoundException("the file has gone");
        var hash = new Lazy<ulong>(() => ContentHash.OfFile(path));
        (string stem, string extension) = ImageNames.Split(wanted);
        AtomicFile? copy = null;
        try
        {
            for (int number = 1; ; number++)
            {
                string name = number == 1 ? wanted : FormattableString.Invariant($"{stem}.{number}{extension}");
                leftovers?.Clear(name);
                bool isLink = new FileInfo(name).LinkTarget is not null;
                if (!isLink && FileState.Of(name) is { IsFolder: false } earlier && earlier.Id != original.Id
                    && earlier.Length == original.Length && ContentHash.OfFile(name) == hash.Value)
                {
                    return name;
                }

                if (!isLink && !Path.Exists(name) && (copy ??= Prepare(path, name, work)).TryTakeName(name))
                {
                    return name;
                }
            }
        }
        finally
        {
            copy?.Dispose();
        }
    }

    private static AtomicFile Prepare(string path, string name, Work work) => AtomicFile.Prepare(
        name,
        new Likeness(path) { Kinship = Kinship.Copy, Times = FileTimes.Of(path) },
        output =>
        {
            if (FileState.Of(path)?.Length != 0)
            {
                using FileStream input = BusyFiles.OpenRead(path);
                input.CopyToAsync(output, work.Cancellation).GetAwaiter().GetResult();
            }
        },
        work);
}
