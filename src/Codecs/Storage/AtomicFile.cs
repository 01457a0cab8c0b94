using System.IO.Hashing;
using System.Text;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// Writes a file under a temporary name beside its final one, flushes it to disk, and renames it. Whatever happens
/// meanwhile, the final name holds the old file or the whole new one.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    public const string TemporaryExtension = ".edgesmoothing-tmp";

    private readonly string _path;
    private readonly string _temporary;
    private readonly bool _overwrite;

    private AtomicFile(string path, bool overwrite)
    {
        // Replacing a link would cut it from its target, and the rename is atomic only within one file system.
        (_path, _overwrite) = (FollowLinks(path), overwrite);
        _temporary = Path.Join(Path.GetDirectoryName(_path), $"{TemporaryPrefix(_path)}{Guid.NewGuid():N}{TemporaryExtension}");
    }

    /// <summary>Writes the temporary file. The caller then commits it, or disposes of it.</summary>
    public static AtomicFile Prepare(string path, bool overwrite, Action<Stream> write, CancellationToken cancellation)
    {
        var file = new AtomicFile(path, overwrite);
        file.Guard(() =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(file._path) ?? ".");
            using var stream = new FileStream(file._temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16);
            CopyPermissions(file._path, stream);
            write(stream);
            stream.Flush(flushToDisk: true);
            cancellation.ThrowIfCancellationRequested();
        });
        return file;
    }

    /// <summary>
    /// How the temporary files of one final name begin. A hash, because the name may be as long as names can be.
    /// </summary>
    public static string TemporaryPrefix(string path) =>
        $".{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(Path.GetFileName(path))):x16}-";

    public static string FollowLinks(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? path
            : path;

    public static ImageException AlreadyExists() =>
        new(ImageError.DestinationExists, "the file already exists. Use -Force to replace it");

    /// <summary>Deletes a temporary file unless a live process, which would hold its lock, is still writing it.</summary>
    public static void DeleteIfAbandoned(string temporary)
    {
        try
        {
            new FileStream(temporary, FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return;
        }

        TryDelete(temporary);
    }

    private static void TryDelete(string path)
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

    public void Commit() => Guard(() => File.Move(_temporary, _path, _overwrite));

    public void Dispose() => TryDelete(_temporary);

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

    /// <summary>
    /// Cleans up after a failure. The system's messages name the temporary file, which means nothing to the user.
    /// </summary>
    private void Guard(Action step)
    {
        try
        {
            step();
        }
        catch (Exception exception)
        {
            Dispose();
            if (exception is not (IOException or UnauthorizedAccessException))
            {
                throw;
            }

            string cause = exception is UnauthorizedAccessException
                ? "permission to write there is denied"
                : exception.Message.Replace($" : '{_temporary}'", "", StringComparison.Ordinal)
                .Replace(_temporary, _path, StringComparison.Ordinal);
            throw !_overwrite && File.Exists(_path)
                ? AlreadyExists()
                : new ImageException(ImageError.WriteFailed, cause.TrimEnd('.'), exception);
        }
    }
}
