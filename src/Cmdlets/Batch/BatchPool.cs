using System.Collections.Concurrent;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// The threads that carry a batch's files, and their mailbox to the pipeline thread. They are threads of their own since
/// they wait on disks and on each other, which would starve the shared pool that the filters compute on.
/// </summary>
internal sealed class BatchPool : IDisposable
{
    private readonly BlockingCollection<Action> _jobs = [];
    private readonly BlockingCollection<Action> _mail = [];
    private readonly CancellationTokenSource _stopping;
    private readonly TimeSpan _patience;
    private readonly Task[] _threads;

    /// <param name="patience">How long disposal waits for cancelled jobs to delete their temporary files.</param>
    public BatchPool(int threads, CancellationTokenSource stopping, TimeSpan patience)
    {
        (_stopping, _patience) = (stopping, patience);
        _threads = [.. Enumerable.Range(0, threads)
            .Select(_ => Task.Factory.StartNew(
                Drain, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
    }

    public Task<T> Start<T>(Func<T> job)
    {
        var task = new Task<T>(job);
        _jobs.Add(() =>
        {
            task.RunSynchronously(TaskScheduler.Default);

            // An empty letter wakes the pipeline thread to collect the result.
            Post(() => { });
        });
        return task;
    }

    public void Post(Action action) => _mail.Add(action);

    /// <summary>On the pipeline thread: runs one posted action, if one comes in time.</summary>
    public void Serve(TimeSpan wait)
    {
        if (_mail.TryTake(out Action? action, wait))
        {
            action();
        }
    }

    public void Dispose()
    {
        _jobs.CompleteAdding();
        _stopping.Cancel();
        if (Task.WaitAll(_threads, _patience))
        {
            _jobs.Dispose();
            _mail.Dispose();
        }
    }

    private void Drain()
    {
        foreach (Action job in _jobs.GetConsumingEnumerable().TakeWhile(_ => !_stopping.IsCancellationRequested))
        {
            job();
        }
    }
}
