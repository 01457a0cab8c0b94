namespace EdgeSmoothing.Filters.Variational;

/// <summary>
/// Runs many in-place sweeps over an image while its rows are in cache. Sweep s may take row y as soon as sweep s − 1 has
/// done rows y − 1 to y + 1, so the sweeps follow each other down the image one row apart. The result is that of whole
/// sweeps in turn, on any number of threads, provided that no sweep uses a value that it writes in another row.
/// </summary>
internal static class Wavefront
{
    private const long CacheBytes = 700 << 10;

    /// <summary>Less than this for a thread is done sooner than the thread is woken.</summary>
    private const long SmallestBandBytes = 128 << 10;

    /// <param name="createSweep">Called once a thread. The action takes the sweep's number and the row.</param>
    public static void Run(Work work, RowStore store, int sweeps, Func<Scratch, Action<int, int>> createSweep)
    {
        int rows = store.Size.Y;
        int threads = (int)Math.Clamp(rows * store.RowBytes / SmallestBandBytes, 1, work.Threads);
        int deepest = (int)Math.Clamp(CacheBytes / store.RowBytes, 6, 64);
        if (threads > 1)
        {
            deepest = Math.Clamp(rows / (2 * threads), 1, deepest);
        }

        for (int first = 0, passes = (sweeps + deepest - 1) / deepest; passes > 0; passes--)
        {
            int depth = (sweeps - first) / passes, start = first;
            int bands = threads == 1 ? 1 : Math.Clamp(rows / (2 * depth), 1, 2 * threads);
            int Edge(int band) => (int)((long)rows * band / bands);

            // Each band does what it can alone, which is one row less at either end for each sweep.
            Scheduler.For(work.Part((double)depth / sweeps), bands, scratch =>
            {
                Action<int, int> sweep = createSweep(scratch);
                return band => Descend(
                    sweep, start, depth, new(Edge(band), band == 0 ? 0 : 1, Edge(band + 1), band == bands - 1 ? 0 : -1), work);
            });

            // That leaves a wedge between each two bands.
            if (bands > 1)
            {
                Scheduler.For(work.Part(0), bands - 1, scratch =>
                {
                    Action<int, int> sweep = createSweep(scratch);
                    return seam => Descend(sweep, start, depth, new(Edge(seam + 1), -1, Edge(seam + 1), 1), work);
                });
            }

            first += depth;
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Descend(Action<int, int> sweep, int first, int depth, Trapezoid rows, Work work)
    {
        for (int front = rows.Top; front < rows.Bottom + (2 * depth); front++)
        {
            for (int s = 0; s < depth; s++)
            {
                int y = front - s;
                if (y >= rows.Top + (s * rows.TopSlope) && y < rows.Bottom + (s * rows.BottomSlope))
                {
                    work.Cancellation.ThrowIfCancellationRequested();
                    sweep(first + s, y);
                }
            }
        }
    }

    /// <summary>The rows of the first sweep, and how far each end moves with every further one.</summary>
    private readonly record struct Trapezoid(int Top, int TopSlope, int Bottom, int BottomSlope);
}
