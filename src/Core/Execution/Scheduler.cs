using System.Runtime.ExceptionServices;

namespace EdgeSmoothing.Execution;

/// <summary>Shares all work out among threads. It checks for cancellation and reports progress between items.</summary>
internal static class Scheduler
{
    /// <summary>Threads are limited so that their scratch together stays under an eighth of the memory, or 200 MB.</summary>
    private static readonly long ScratchBudget = Math.Max(200L << 20, PlaneMemory.Available / 8);

    /// <summary>
    /// Starts a whole job beside the caller. A new thread would add a twentieth to a small image's time, so the job takes
    /// one from the pool, unless it would have to wait there.
    /// </summary>
    public static Task<T> Start<T>(Func<T> job)
    {
        ThreadPool.GetMinThreads(out int ready, out _);
        ThreadPool.GetMaxThreads(out int most, out _);
        ThreadPool.GetAvailableThreads(out int available, out _);
        bool free = most - available + ThreadPool.PendingWorkItemCount < ready;
        TaskCreationOptions options = free ? TaskCreationOptions.None : TaskCreationOptions.LongRunning;
        return Task.Factory.StartNew(job, CancellationToken.None, options, TaskScheduler.Default);
    }

    /// <summary>
    /// Each thread calls <paramref name="createWorker"/> once with scratch of its own, then takes tiles in turn.
    /// </summary>
    public static void ForEachTile(Work work, TileGrid grid, Func<Scratch, Action<Tile>> createWorker) =>
        For(work, grid.Count, scratch =>
        {
            Action<Tile> process = createWorker(scratch);
            return index => process(grid[index]);
        });

    /// <summary>The same for a worker that returns something. The results are in the order of the tiles.</summary>
    public static T[] MapTiles<T>(Work work, TileGrid grid, Func<Scratch, Func<Tile, T>> createWorker)
    {
        var results = new T[grid.Count];
        For(work, grid.Count, scratch =>
        {
            Func<Tile, T> process = createWorker(scratch);
            return index => results[index] = process(grid[index]);
        });
        return results;
    }

    /// <summary>Calls <paramref name="row"/> with (y, z) for every row of every slice.</summary>
    public static void ForEachRow(Work work, Extent size, Action<int, int> row) => ForEachRow(work, size, _ => row);

    public static void ForEachRow(Work work, Extent size, Func<Scratch, Action<int, int>> createRow) =>
        ForEachTile(work, TileGrid.Strips(size), scratch =>
        {
            Action<int, int> row = createRow(scratch);
            return strip =>
            {
                for (int y = strip.Y; y < strip.Y + strip.Height; y++)
                {
                    row(y, strip.Z);
                }
            };
        });

    /// <summary>
    /// Takes items 0 to count − 1 through two steps that must each go in order. The first runs one item ahead of the second,
    /// beside it, so two buffers between them are enough.
    /// </summary>
    public static void Relay(Work work, int count, Action<int> first, Action<int> second)
    {
        for (int ahead = 0; ahead <= count && count > 0; ahead++)
        {
            int item = ahead;
            Action[] steps = item == 0 ? [() => first(0)]
                : item == count ? [() => second(item - 1)]
                : [() => first(item), () => second(item - 1)];
            For(work.Part(1.0 / (count + 1)), steps.Length, _ => step => steps[step]());
        }
    }

    /// <summary>
    /// Runs items 0 to count − 1. Each thread calls <paramref name="createBody"/> once, then takes items in turn.
    /// </summary>
    public static void For(Work work, int count, Func<Scratch, Action<int>> createBody)
    {
        int next = -1;
        ExceptionDispatchInfo? failure = null;

        using var firstScratch = new Scratch();
        Action<int> firstBody = createBody(firstScratch);
        long affordable = Math.Max(1, ScratchBudget / Math.Max(1, firstScratch.Bytes));
        int threads = (int)Math.Min(Math.Min(work.Threads, count), affordable);
        if (threads <= 1)
        {
            Drain(0);
        }
        else
        {
            Parallel.For(0, threads, Drain);
        }

        failure?.Throw();

        void Drain(int thread)
        {
            try
            {
                using var scratch = new Scratch();
                Action<int>? body = thread == 0 ? firstBody : null;
                for (int index; Volatile.Read(ref failure) is null && (index = Interlocked.Increment(ref next)) < count;)
                {
                    work.Cancellation.ThrowIfCancellationRequested();
                    body ??= createBody(scratch);
                    body(index);
                    work.Advance(1.0 / count);
                }
            }
            catch (Exception exception)
            {
                // The first failure stops the other threads and reaches the caller unwrapped.
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }
    }
}
