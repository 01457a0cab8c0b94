namespace EdgeSmoothing.Codecs;

/// <summary>How a new file stands to the one that it takes its rights from.</summary>
internal enum Kinship
{
    /// <summary>It was made from it, and must let in nobody else.</summary>
    Derived,

    /// <summary>It is its backup, and gets all that the place allows.</summary>
    Copy,

    /// <summary>It takes its place. If anyone would gain or lose access by that, it is not written.</summary>
    Replaces,
}

/// <summary>What a new file takes from its source. A file that replaces another takes that one's rights instead.</summary>
internal sealed record Likeness(string? Source = null)
{
    /// <summary>How it takes the source's rights; null for only if the source is private.</summary>
    public Kinship? Kinship { get; init; }

    public FileTimes? Times { get; init; }

    /// <summary>The file that a new one at this path takes its rights from; null if it gets the folder's usual ones.</summary>
    public (string Path, Kinship Kinship)? ModelFor(string path) =>
        File.Exists(path) ? (path, Codecs.Kinship.Replaces)
        : Source is null || RealPath.Of(Source) is not { } real || !File.Exists(real) ? null
        : Kinship is { } given ? (real, given)
        : (OperatingSystem.IsWindows() ? WindowsAccess.IsPrivate(real) : UnixAccess.IsPrivate(real))
            ? (real, Codecs.Kinship.Derived)
        : null;
}

internal sealed record FileTimes(DateTime Created, DateTime Written, DateTime Read)
{
    public static FileTimes Of(string path)
    {
        var file = new FileInfo(RealPath.Of(path));
        return new(file.CreationTimeUtc, file.LastWriteTimeUtc, file.LastAccessTimeUtc);
    }

    public void GiveTo(FileStream file)
    {
        // Linux cannot set a time of creation, and .NET would set that of the last write in its place.
        if (!OperatingSystem.IsLinux())
        {
            File.SetCreationTimeUtc(file.SafeFileHandle, Created);
        }

        File.SetLastAccessTimeUtc(file.SafeFileHandle, Read);
        File.SetLastWriteTimeUtc(file.SafeFileHandle, Written);
    }
}
