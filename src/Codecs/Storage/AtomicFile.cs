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

    private FileStream? _stream;
    private FileTimes? _times;
    private bool _committed;

    /// <summary>
    /// On Windows a leading dot hides nothing, so the temporary file has an attribute that its final name must not.
    /// </summary>
    private bool _isHiddenForNow;

    private AtomicFile(string path)
    {
        // Replacing a link would cut it from its target, and the rename is atomic only within one file system.
        Target = RealPath.Of(path);
        Temporary = NameBeside(Target, TemporaryExtension);
    }

    /// <summary>The real path that the file will have.</summary>
    public string Target { get; }

    public string Temporary { get; }

    /// <summary>Writes the temporary file. The caller then commits it, or disposes of it.</summary>
    public static AtomicFile Prepare(string path, Likeness likeness, Action<Stream> write, Work work)
    {
        AtomicFile file = Begin(path, likeness, work);
        file.Write(write);
        file.Seal(work);
        return file;
    }

    /// <summary>The same in steps: this, any number of calls to <see cref="Write"/>, and <see cref="Seal"/>.</summary>
    public static AtomicFile Begin(string path, Likeness likeness, Work work)
    {
        var file = new AtomicFile(path) { _times = likeness.Times };
        file.Guard(() =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(file.Target) ?? ".");
            (string Path, Kinship Kinship)? model = likeness.ModelFor(file.Target);
            var options = new FileStreamOptions
            {
                Mode = FileMode.CreateNew,
                Access = FileAccess.ReadWrite,
                Share = FileShare.None,
                BufferSize = 1 << 16,
            };
            if (model is not null && !OperatingSystem.IsWindows())
            {
                options.UnixCreateMode = UnixAccess.OwnerOnly;
            }
            else if (model is ({ } like, var relation) && OperatingSystem.IsWindows())
            {
                options.Options = WindowsAccess.OptionsLike(like, relation);
            }

            file._stream = new FileStream(file.Temporary, options);
            if (model is ({ } original, var kinship))
            {
                CopyAccess(original, file._stream, kinship, work);
            }

            file._isHiddenForNow = OperatingSystem.IsWindows() && WindowsAccess.TryHide(file._stream);
        });
        return file;
    }

    /// <summary>A new hidden name in a file's folder.</summary>
    public static string NameBeside(string path, string extension) =>
        Path.Join(Path.GetDirectoryName(path), $"{TemporaryPrefix(path)}{Guid.NewGuid():N}{extension}");

    /// <summary>
    /// How the temporary files of one final name begin. A hash, because the name may be as long as names can be.
    /// </summary>
    public static string TemporaryPrefix(string path) =>
        $".{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(Path.GetFileName(path))):x16}-";

    public static ImageException AlreadyExists() =>
        new(ImageError.DestinationExists, "the file already exists. Use -Force to replace it");

    /// <summary>Deletes a temporary file unless a live process, which would hold its lock, is still writing it.</summary>
    public static void DeleteIfAbandoned(string temporary)
    {
        try
        {
            new FileStream(temporary, FileMode.Open, FileAccess.Read, FileShare.None).Dispose();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return;
        }

        TryDelete(temporary);
    }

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

    public void Write(Action<FileStream> write) => Guard(() => write(_stream ?? throw new InvalidOperationException()));

    public void Seal(Work work) => Write(stream =>
    {
        stream.Flush();
        _times?.GiveTo(stream);
        stream.Flush(flushToDisk: true);
        stream.Dispose();
        _stream = OpenAsInUse();
        work.Cancellation.ThrowIfCancellationRequested();
    });

    public void Commit(bool overwrite) => Guard(() =>
    {
        if (overwrite)
        {
            MoveTo(Target, overwrite: true);
        }
        else if (!TryTakeName(Target))
        {
            throw AlreadyExists();
        }

        MarkCommitted();
    });

    /// <summary>Gives the file a name in its folder, unless that is taken, even by a process that races this one.</summary>
    public bool TryTakeName(string path)
    {
        if (OperatingSystem.IsLinux() && LinuxFiles.TryRenameIfFree(Temporary, path))
        {
            return MarkCommitted();
        }

        // On Unix, .NET looks first and renames afterwards. Linking is one step, also on NFS.
        if (!OperatingSystem.IsWindows() && UnixFiles.TryLink(Temporary, path))
        {
            TryDelete(Temporary);
            return MarkCommitted();
        }

        try
        {
            MoveTo(path, overwrite: false);
            return MarkCommitted();
        }
        catch (IOException) when (Path.Exists(path))
        {
            return false;
        }
    }

    public void Dispose()
    {
        try
        {
            _stream?.Dispose();
        }
        catch (IOException)
        {
            // On a full disk, closing tries once more to write what could not be written.
        }

        if (!_committed)
        {
            TryDelete(Temporary);
        }
    }

    private void MoveTo(string path, bool overwrite)
    {
        if (_isHiddenForNow && OperatingSystem.IsWindows())
        {
            WindowsFiles.SetHidden(Temporary, hidden: false);
        }

        BusyFiles.Move(Temporary, path, overwrite);
    }

    private bool MarkCommitted()
    {
        _stream?.Dispose();
        return _committed = true;
    }

    /// <summary>Others may now read the file, but a twin of this process must not take it for a leftover.</summary>
    private FileStream? OpenAsInUse()
    {
        try
        {
            return new(Temporary, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static void CopyAccess(string model, FileStream file, Kinship kinship, Work work)
    {
        if (OperatingSystem.IsWindows())
        {
            WindowsAccess.Copy(model, file, kinship, work);
        }
        else
        {
            UnixAccess.Copy(model, file, kinship, work);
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
                : exception.Message.Replace($" : '{Temporary}'", "", StringComparison.Ordinal)
                .Replace(Temporary, Target, StringComparison.Ordinal);
            throw new ImageException(ImageError.WriteFailed, cause.TrimEnd('.'), exception);
        }
    }
}
