namespace EdgeSmoothing.Cmdlets;

/// <summary>Lets files be in flight together only while their images fit a limit. One that exceeds it runs alone.</summary>
internal sealed class MemoryBudget(double limit)
{
    private readonly object _gate = new();
    private readonly Queue<Lease> _waiting = new();
    private double _taken;

    /// <summary>A quarter of the machine's memory, and at most 2 GB: room to overlap two 24-megapixel photos.</summary>
    public static MemoryBudget ForThisMachine() => new(Math.Min(2e9, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4.0));

    public Lease Open(CancellationToken cancellation) => new(this, cancellation);

    /// <summary>One file's share, returned on disposal.</summary>
    internal sealed class Lease(MemoryBudget budget, CancellationToken cancellation) : IDisposable
    {
        private double _bytes;

        /// <summary>
        /// Waits its turn for this much in all. What it held is let go first, so two leases never wait for each other.
        /// </summary>
        public void Grow(double bytes)
        {
            if (bytes > _bytes)
            {
                Dispose();
                budget.Take(this, Math.Ceiling(bytes), cancellation);
                _bytes = Math.Ceiling(bytes);
            }
        }

        public void Dispose()
        {
            budget.Return(_bytes);
            _bytes = 0;
        }
    }

    /// <summary>First come, first served, or a stream of small files would keep a large one waiting for ever.</summary>
    private void Take(Lease lease, double bytes, CancellationToken cancellation)
    {
        lock (_gate)
        {
            _waiting.Enqueue(lease);
            while (_waiting.Peek() != lease || (_taken > 0 && _taken + bytes > limit))
            {
                // Cancellation ends the whole batch, so the queue need not be tidied.
                cancellation.ThrowIfCancellationRequested();
                Monitor.Wait(_gate, millisecondsTimeout: 100);
            }

            _waiting.Dequeue();
            _taken += bytes;
            Monitor.PulseAll(_gate);
        }
    }

    private void Return(double bytes)
    {
        lock (_gate)
        {
            _taken -= bytes;
            Monitor.PulseAll(_gate);
        }
    }
}
