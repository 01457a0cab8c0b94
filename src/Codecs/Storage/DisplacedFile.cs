namespace EdgeSmoothing.Codecs;

/// <summary>A second, hidden name for a file that is about to be replaced, so that this can be undone.</summary>
internal sealed class DisplacedFile : IDisposable
{
    public const string Extension = ".edgesmoothing-old";

    private readonly string _path;
    private bool _wanted;

    public DisplacedFile(string path)
    {
        _path = RealPath.Of(path);
        Kept = AtomicFile.NameBeside(_path, Extension);
        if (!(OperatingSystem.IsWindows() ? WindowsFiles.TryLink(_path, Kept) : UnixFiles.TryLink(_path, Kept)))
        {
            File.Copy(_path, Kept);
        }
    }

    public string Kept { get; }

    /// <summary>If this fails, the file stays under its hidden name.</summary>
    public void Restore()
    {
        _wanted = true;
        BusyFiles.Move(Kept, _path, overwrite: true);
    }

    public void Dispose()
    {
        if (!_wanted)
        {
            AtomicFile.TryDelete(Kept);
        }
    }
}
