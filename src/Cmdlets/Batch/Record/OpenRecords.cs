using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// The records of the folders that a batch is at work in. The others are closed, so memory does not grow with the tree.
/// </summary>
internal sealed class OpenRecords : IDisposable
{
    /// <summary>A folder stays open for a while after its last file, since the next may be about to start.</summary>
    private const int MostIdle = 4;

    /// <summary>Used last at the end.</summary>
    private readonly List<(FolderRecord Record, int Users)> _open = [];

    public T Use<T>(string folder, Func<FolderRecord, T> job)
    {
        string real = RealPath.Of(folder);
        FolderRecord record = Count(real, 1);
        try
        {
            return job(record);
        }
        finally
        {
            Count(real, -1);
        }
    }

    public void Dispose()
    {
        lock (_open)
        {
            CloseIdle(keep: 0);
        }
    }

    private FolderRecord Count(string folder, int change)
    {
        lock (_open)
        {
            int at = _open.FindIndex(open => open.Record.Folder == folder);
            (FolderRecord record, int users) = at < 0 ? (new FolderRecord(folder), 0) : _open[at];
            _open.Remove((record, users));
            _open.Add((record, users + change));
            CloseIdle(MostIdle);
            return record;
        }
    }

    private void CloseIdle(int keep)
    {
        foreach (var idle in _open.Where(open => open.Users == 0).SkipLast(keep).ToArray())
        {
            _open.Remove(idle);
            idle.Record.Close();
        }
    }
}
