namespace EdgeSmoothing.Codecs;

/// <summary>
/// On Windows, a file that another program has open cannot be replaced, renamed or deleted. Virus scanners and indexers open
/// every new file for a moment, so such a step is tried again for a few seconds.
/// </summary>
internal static class BusyFiles
{
    private const string Cause = "another program has it open";

    /// <summary>The pauses double from the first to the last, and add up to five seconds.</summary>
    private const int FirstPause = 10, LastPause = 2560;

    /// <summary>ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION and ERROR_USER_MAPPED_FILE, as HRESULTs.</summary>
    private static readonly uint[] InUse = [0x8007_0020, 0x8007_0021, 0x8007_04C8];

    public static void Move(string from, string to, bool overwrite) => Insist(
        () =>
        {
            File.Move(from, to, overwrite);
            return to;
        },
        replaced: to);

    public static FileStream OpenRead(string path, int bufferSize = 4096) =>
        Insist(() => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize));

    public static FileStream OpenToAppend(string path) =>
        Insist(() => new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite));

    /// <param name="replaced">Windows reports a file that is open as "access denied" to whoever would replace it.</param>
    private static T Insist<T>(Func<T> step, string? replaced = null)
    {
        for (int pause = FirstPause; ; pause *= 2)
        {
            try
            {
                return step();
            }
            catch (Exception exception) when (OperatingSystem.IsWindows() && (InUse.Contains((uint)exception.HResult)
                || (exception is UnauthorizedAccessException && replaced is not null && WindowsFiles.MayBeDeleted(replaced))))
            {
                Thread.Sleep(pause <= LastPause ? pause : throw new IOException(Cause, exception));
            }
        }
    }
}
