namespace EdgeSmoothing.Codecs;

/// <summary>The temporary files that a folder held when it was first looked at, as killed runs leave them.</summary>
internal sealed class Leftovers(string folder)
{
    private readonly Lazy<ILookup<string, string>> _byPrefix = new(() =>
        (Directory.Exists(folder) ? Directory.GetFiles(folder, "*" + AtomicFile.TemporaryExtension) : [])
        .ToLookup(path => Path.GetFileName(path).Split('-')[0] + "-"));

    /// <summary>Only those of one final name: another shard may be at work in the same folder.</summary>
    public void Clear(string path)
    {
        foreach (string leftover in _byPrefix.Value[AtomicFile.TemporaryPrefix(path)])
        {
            AtomicFile.DeleteIfAbandoned(leftover);
        }
    }
}
