using System.IO.Hashing;
using System.Text;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// Writes a file under a temporary name beside its final one, flushes it to disk, and renames it. Whatever happens
/// meanwhile, the final name holds the old file or the whole new one.
/// </summary>
internal static class AtomicFile
{
    public const string TemporaryExtension = ".edgesmoothing-tmp";

    public static void Write(string path, bool overwrite, Action<Stream> write, CancellationToken cancellation)
    {
        // Replacing a link would cut it from its target, and the rename is atomic only within one file system.
        path = FollowLinks(path);
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(path) ?? ".").FullName;
        string temporary = Path.Join(folder, $"{TemporaryPrefix(path)}{Guid.NewGuid():N}{TemporaryExtension}");
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16))
            {
                CopyPermissions(path, stream);
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            cancellation.ThrowIfCancellationRequested();
            File.Move(temporary, path, overwrite);
        }
        catch (Exception exception)
        {
            TryDelete(temporary);
            if (Explain(exception, temporary, path, overwrite) is { } explained)
            {
                throw explained;
            }

            throw;
        }
    }

    /// <summary>How the temporary files of one final name begin. A hash, because the name may be as long as names can be.</summary>
    public static string TemporaryPrefix(string path) => $".{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(Path.GetFileName(path))):x16}-";

    public static string FollowLinks(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? path : path;

    public static ImageException AlreadyExists() => new(ImageError.DestinationExists, "the file already exists. Use -Force to replace it");

    public static void TryDelete(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // A leftover temporary file does no harm, and must not hide the failure that left it.
        }
    }

    /// <summary>A private file must not become readable to others by being replaced.</summary>
    private static void CopyPermissions(string path, FileStream replacement)
    {
        try
        {
            if (!OperatingSystem.IsWindows() && File.Exists(path))
            {
                File.SetUnixFileMode(replacement.SafeFileHandle, File.GetUnixFileMode(path));
            }
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // FAT and many network shares have no permissions to set.
        }
    }

    /// <summary>The system's messages name the temporary file, which means nothing to the user.</summary>
    private static ImageException? Explain(Exception exception, string temporary, string path, bool overwrite) => exception switch
    {
        IOException when !overwrite && File.Exists(path) => AlreadyExists(),
        UnauthorizedAccessException => new(ImageError.WriteFailed, "permission to write there is denied", exception),
        IOException => new(
            ImageError.WriteFailed,
            exception.Message.Replace($" : '{temporary}'", "", StringComparison.Ordinal).Replace(temporary, path, StringComparison.Ordinal).TrimEnd('.'),
            exception),
        _ => null,
    };
}
