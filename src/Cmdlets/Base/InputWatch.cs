namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// Tells an Export-Image which files the cmdlets before it are about to read. A pipeline runs on one thread. A file that
/// cannot be read, or is filtered out on the way, never arrives as an image, and is an input all the same.
/// </summary>
internal sealed class InputWatch : IDisposable
{
    [ThreadStatic]
    private static List<InputWatch>? s_watching;

    private Action<string>? _listener;

    public InputWatch(Action<string> listener)
    {
        _listener = listener;
        s_watching = [.. s_watching?.Where(watch => watch._listener is not null) ?? [], this];
    }

    /// <summary>Set while the commands after the watcher run, since what they read is its results.</summary>
    public bool IsPaused { get; set; }

    public static void Announce(string path) =>
        s_watching?.ForEach(watch => (watch.IsPaused ? null : watch._listener)?.Invoke(path));

    public void Dispose() => _listener = null;
}
