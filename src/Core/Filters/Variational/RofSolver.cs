namespace EdgeSmoothing.Filters.Variational;

/// <summary>
/// Solves the ROF problem by Zhu and Chan's primal-dual hybrid gradient method. With q a field of vectors no longer than
/// the weight, iteration k is
/// <code>
/// q ← q + τ·∇u, shortened to the weight       τ = 0.2 + 0.08·k
/// u ← u + θ·(f + div q − u)                   θ = (0.5 − 5 / (15 + k)) / τ
/// </code>
/// The duality gap is at least ½·|u − exact|², so it tells when to stop.
/// </summary>
internal sealed class RofSolver : IDisposable
{
    /// <summary>Below this many levels the squares in the projection would underflow, and nothing could change.</summary>
    public const double SmallestWeight = 1e-12;

    private const int IterationsPerCheck = 10;
    private const int MaxIterations = 50_000;

    /// <summary>The gap is not monotonic, so it is not judged to have stalled before this many iterations.</summary>
    private const int Patience = 500;

    private readonly Raster _input;
    private readonly Scratch _scratch = new();
    private readonly RowStore _store;
    private readonly RofRows _rows;

    public RofSolver(Raster input, double weight, Work work)
    {
        _input = input;
        _store = new RowStore(input.Size, RofRows.Planes(input));

        // Both terms are means over the channels, so a weight does the same to a grey picture in one channel or three.
        _rows = new RofRows(_store, input.Channels, (float)(weight * Math.Sqrt(input.Channels)), _scratch);
        try
        {
            _store.Load(0, input, work.Part(0.5));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>
    /// Iterates until the root-mean-square error is proven within the tolerance, or rounding stops all progress.
    /// </summary>
    public (int Iterations, double Bound) Solve(double tolerance, Work work)
    {
        double first = 0, best = double.MaxValue, reported = 0;
        for (int done = IterationsPerCheck, improved = 0; ; done += IterationsPerCheck)
        {
            double bound = Iterate(done - IterationsPerCheck, work.Part(0));
            if (bound < 0.95 * best)
            {
                (best, improved) = (bound, done);
            }

            if (bound <= tolerance || done >= MaxIterations || done > Math.Max(Patience, 2 * improved))
            {
                work.Advance(1 - reported);
                return (done, bound);
            }

            // The bound falls about as 1 / iterations.
            first = Math.Max(first, bound);
            double progress = Math.Max(reported, ((1 / bound) - (1 / first)) / ((1 / tolerance) - (1 / first)));
            work.Advance(progress - reported);
            reported = progress;
        }
    }

    /// <summary>
    /// Starts the next step of a flow. The field q and the change stay, for the next ones will be much like them.
    /// </summary>
    public void TakeResultAsInput(Work work) => Scheduler.ForEachRow(work, _input.Size, (y, z) =>
    {
        for (int channel = 0; channel < _input.Channels; channel++)
        {
            Span<float> f = _store.Row(channel, y, z);
            Rows.AddScaled(f, f, _store.Row(_input.Channels + channel, y, z), 1);
        }
    });

    public Raster Result(Work work)
    {
        Raster output = _input.AllocateLike();
        Scheduler.ForEachRow(work, _input.Size, (y, z) =>
        {
            for (int channel = 0; channel < _input.Channels; channel++)
            {
                Span<float> result = output.Row(channel, y, z);
                Levels.ToSamples(result, _input.Row(channel, y, z), _store.Row(channel, y, z), _input.Range);
                Levels.AddChange(result, result, _store.Row(_input.Channels + channel, y, z), _input.Range);
            }
        });
        return output;
    }

    public void Dispose()
    {
        _store.Dispose();
        _scratch.Dispose();
    }

    /// <summary>Runs some iterations and returns the bound on the error that the gap then gives.</summary>
    private double Iterate(int firstIteration, Work work)
    {
        // The product of the steps is limited by the norm of the gradient, which is half as large again in a volume.
        double dualFactor = _input.IsVolume ? 2.0 / 3 : 1;
        double[] gaps = new double[_input.Height];
        Wavefront.Run(work, _store, (2 * IterationsPerCheck) + 1, _ => [MethodImpl(Jit.Hot)] (sweep, y) =>
        {
            int k = firstIteration + (sweep / 2);
            double tau = 0.2 + (0.08 * k), theta = (0.5 - (5.0 / (15 + k))) / tau;
            for (int z = 0; z < _input.Depth; z++)
            {
                if (sweep == 2 * IterationsPerCheck)
                {
                    gaps[y] += _rows.Gap(y, z);
                }
                else if (sweep % 2 == 0)
                {
                    _rows.AscendDual(y, z, (float)(tau * dualFactor));
                }
                else
                {
                    _rows.DescendPrimal(y, z, (float)theta);
                }
            }
        });
        return Math.Sqrt(2 * Math.Max(0, gaps.Sum()) / (_input.Size.Count * _input.Channels));
    }
}
