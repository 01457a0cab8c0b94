namespace EdgeSmoothing.Codecs;

/// <summary>What tells a file or a folder from all others, whatever its names.</summary>
/// <param name="Born">When it was made, in nanoseconds, or 0. The number of a deleted file is soon given to a new one.</param>
internal readonly record struct FileId(ulong Device, ulong Number, long Born);

/// <summary>What the system knows of a file or a folder at one moment. Times are in nanoseconds since 1970.</summary>
/// <param name="Changed">When anything about it last changed. No program can set this back. 0 if it is not known.</param>
internal sealed record FileState(FileId Id, bool IsFolder, long Length, long Modified, long Changed = 0)
{
    private const long Second = 1_000_000_000;

    /// <summary>How many hard links it has.</summary>
    public int Names { get; init; } = 1;

    public (uint User, uint Group)? Owner { get; init; }

    /// <summary>
    /// FAT keeps times to two seconds, and some shares to one. A file there that was written within so long of now can be written
    /// again without getting a new time.
    /// </summary>
    public bool MayChangeUnseen => Modified % Second == 0 && Math.Abs(Nanoseconds(DateTime.UtcNow) - Modified) <= 3 * Second;

    /// <summary>Of whatever the path leads to; null if there is nothing, or it cannot be reached.</summary>
    public static FileState? Of(string path)
    {
        FileState? state = OperatingSystem.IsLinux() ? LinuxFiles.StateOf(path)
            : OperatingSystem.IsMacOS() ? MacFiles.StateOf(path)
            : OperatingSystem.IsWindows() ? WindowsFiles.StateOf(path)
            : null;
        return state is { Id.Number: not 0 } ? state : Path.Exists(path) ? ByName(path) : null;
    }

    public static long Nanoseconds(DateTime utc) => (utc - DateTime.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick;

    /// <summary>Whether it is still the same file and has not been written to.</summary>
    public bool IsSameVersion(FileState? other) => (Id, Length, Modified) == (other?.Id, other?.Length, other?.Modified);

    /// <summary>Where the system does not number its files, the real path stands in.</summary>
    private static FileState? ByName(string path)
    {
        try
        {
            string real = RealPath.Of(path);
            FileSystemInfo entry = Directory.Exists(real) ? new DirectoryInfo(real) : new FileInfo(real);
            var id = new FileId(0, ContentHash.OfText(Places.Fold(real)), 0);
            return entry.Exists
                ? new(id, entry is DirectoryInfo, (entry as FileInfo)?.Length ?? 0, Nanoseconds(entry.LastWriteTimeUtc))
                : null;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
