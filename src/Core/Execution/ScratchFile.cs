using System.Runtime.InteropServices;

namespace EdgeSmoothing.Execution;

/// <summary>
/// Makes the files that planes spill to. Nobody else can open one, and it is gone with the process, however that ends.
/// </summary>
internal static unsafe class ScratchFile
{
    private const string Variable = "EDGESMOOTHING_SCRATCH";

    private static readonly nint Fallocate = OperatingSystem.IsLinux()
        && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "posix_fallocate", out nint address) ? address : 0;

    /// <summary>The free bytes; null if that cannot be told, as on a network share of Windows.</summary>
    public static long? Room
    {
        get
        {
            try
            {
                return new DriveInfo(Path.GetFullPath(Folder)).AvailableFreeSpace;
            }
            catch (Exception exception) when (exception is IOException or ArgumentException or UnauthorizedAccessException)
            {
                return null;
            }
        }
    }

    /// <summary>On Linux /tmp is often held in memory, and /var/tmp is not.</summary>
    private static string Folder => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } given ? given
        : OperatingSystem.IsLinux() && Environment.GetEnvironmentVariable("TMPDIR") is null && Directory.Exists("/var/tmp")
            ? "/var/tmp"
        : Path.GetTempPath();

    /// <summary>Its room is taken at once, because a mapped page that the disk has no room for would end the process.</summary>
    public static FileStream Create(long bytes)
    {
        FileStream? file = null;
        try
        {
            file = Open(Path.Join(Folder, $"edgesmoothing-{Guid.NewGuid():N}.scratch"));
            if (!TryReserve(file, bytes))
            {
                // Earlier images may only be waiting to be collected. This is the one place that forces it.
                GC.Collect();
                GC.WaitForPendingFinalizers();
                return TryReserve(file, bytes) ? file : throw new IOException("its disk is full");
            }

            return file;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            file?.Dispose();
            string cause = exception switch
            {
                DirectoryNotFoundException => "it does not exist",
                UnauthorizedAccessException => "it cannot be written",
                _ => exception.Message.TrimEnd('.'),
            };
            throw Refusal($"{cause}");
        }
    }

    public static ImageException Refusal(FormattableString cause) => new(
        ImageError.ImageTooLarge,
        $"it is too large for memory, and the scratch folder '{Folder}' will not do: {FormattableString.Invariant(cause)}. "
        + $"Set {Variable} to another");

    private static FileStream Open(string path)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, Share = FileShare.None };
        if (OperatingSystem.IsWindows())
        {
            options.Options = FileOptions.DeleteOnClose;
            return new(path, options);
        }

        options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var file = new FileStream(path, options);
        File.Delete(path);
        return file;
    }

    private static bool TryReserve(FileStream file, long bytes)
    {
        if (Fallocate != 0 && Environment.Is64BitProcess)
        {
            return ((delegate* unmanaged<int, long, long, int>)Fallocate)(
                (int)file.SafeFileHandle.DangerousGetHandle(), 0, bytes) == 0;
        }

        try
        {
            // Windows takes the room with the length. Other systems take it only for what is written.
            file.SetLength(bytes);
            byte[] zeros = OperatingSystem.IsWindows() ? [] : new byte[1 << 20];
            for (long at = 0; at < bytes && zeros.Length > 0; at += zeros.Length)
            {
                RandomAccess.Write(file.SafeFileHandle, zeros.AsSpan(0, (int)Math.Min(zeros.Length, bytes - at)), at);
            }

            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
