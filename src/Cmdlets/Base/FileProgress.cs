using System.Diagnostics;

namespace EdgeSmoothing.Cmdlets;

/// <summary>Counts the images of a long pipeline. Only one of its cmdlets shows the count: the first that has cause to.</summary>
internal sealed class FileProgress(int id, string activity, TimeSpan delay) : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    [ThreadStatic]
    private static FileProgress? s_showing;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _due = delay;
    private int _count;
    private bool _shown, _over;

    /// <summary>Null unless it is time to show something.</summary>
    public ProgressRecord? Count(string name)
    {
        if (++_count < 2 || _clock.Elapsed < _due || (s_showing is { _over: false } other && other != this))
        {
            return null;
        }

        (s_showing, _shown, _due) = (this, true, _clock.Elapsed + Interval);
        return new ProgressRecord(id, activity, $"{_count - 1} files done, now {name}");
    }

    public ProgressRecord? Finish()
    {
        Dispose();
        return _shown ? new(id, activity, $"{_count} files done") { RecordType = ProgressRecordType.Completed } : null;
    }

    public void Dispose() => _over = true;
}
