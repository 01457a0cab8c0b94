using System.Diagnostics;

namespace EdgeSmoothing.Cmdlets;

/// <summary>A batch's count of files and its time left.</summary>
internal sealed class BatchProgress(int id, string activity, int total)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly Stopwatch _working = Stopwatch.StartNew();
    private long _lastShown;
    private int _handled;
    private int _done;
    private int _failed;

    public void Count(BatchStatus? status)
    {
        _handled++;
        _done += status is BatchStatus.Done or BatchStatus.Copied ? 1 : 0;
        _failed += status == BatchStatus.Failed ? 1 : 0;
        if (_done == 0 && status == BatchStatus.Skipped)
        {
            // A resumed run begins with files that take no time, and they say nothing about the rest.
            _working.Restart();
        }
    }

    /// <summary>Null when the last record is recent enough.</summary>
    public ProgressRecord? Update(bool finished)
    {
        if (!finished && Stopwatch.GetElapsedTime(_lastShown) < Interval)
        {
            return null;
        }

        _lastShown = Stopwatch.GetTimestamp();
        return new ProgressRecord(id, activity, $"{_handled} of {total} files{(_failed > 0 ? $", {_failed} failed" : "")}")
        {
            PercentComplete = (int)(100L * _handled / Math.Max(1, total)),
            SecondsRemaining =
                _done == 0 ? -1 : (int)Math.Min(int.MaxValue, _working.Elapsed.TotalSeconds / _done * (total - _handled)),
            RecordType = finished ? ProgressRecordType.Completed : ProgressRecordType.Processing,
        };
    }
}
