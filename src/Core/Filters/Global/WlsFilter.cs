namespace EdgeSmoothing.Filters.Global;

/// <summary>
/// Weighted least squares by the fast global smoother (Min, Choi, Lu, Ham, Sohn and Do). It approaches the minimum of
/// <code>
/// Σ (u(p) − f(p))² + λ·Σ over neighbours p, q of w(p, q)·(u(p) − u(q))²      w = exp(−‖g(p) − g(q)‖ / RangeSigma)
/// </code>
/// by solving it exactly along one axis at a time. The guide g is the picture itself unless one is given.
/// </summary>
internal sealed record WlsFilter : IFilter
{
    public const double DefaultLambda = 200, MaxLambda = 1e6, MaxRangeSigma = 10_000;

    /// <summary>Each round has a quarter of the last one's λ, and so smooths away the streaks that it left.</summary>
    private const int Rounds = 3;
    private const double Attenuation = 0.25, DefaultRangeSigma = 8;

    /// <summary>
    /// Noise or texture all over a picture raises the default, so that a step of two deviations still has λ·w near 1.
    /// </summary>
    private const double RangePerDeviation = 0.4;

    public double Lambda { get; init; } = DefaultLambda;

    /// <summary>In the guide's levels; null to follow the guide's contrast.</summary>
    public double? RangeSigma { get; init; }

    public bool FiltersVolumes => true;

    public Raster Apply(Raster input, FilterContext context)
    {
        (Raster guide, Work brief) = (context.Guide ?? input, context.Work.Part(0));
        double lambda = context.Record(nameof(Lambda), Lambda);
        double range = context.Record(nameof(RangeSigma), RangeSigma ?? DefaultRange(guide, context));
        if (lambda == 0 || range < Levels.SmallestRange)
        {
            return input;
        }

        int axes = input.IsVolume ? 3 : 2;
        Raster weights = Planes.Allocate(input.Size, axes), levels = Planes.Allocate(input.Size, input.Channels);
        TileGrid bands = LineSolver.Bands(input.Size);
        Work work = context.Work.Part(1.0 / (Rounds * (axes - 1)));
        ColumnSolver? unfinished = null;
        for (int round = 0; round < Rounds; round++, lambda *= Attenuation)
        {
            // One visit to a band finishes the last round's columns, solves its rows, and begins this round's columns.
            (LineSolver.Loader load, float own) = (Loader(round == 0 ? input : levels, weights), (float)lambda);
            var columns = new ColumnSolver(levels, weights, own);
            Scheduler.ForEachTile(work, bands, scratch =>
                (round == 0 ? Weigh(guide, weights, range, scratch) : unfinished?.Finish(scratch))
                + LineSolver.AlongRows(levels, own, load, scratch)
                + columns.Reduce(scratch));
            columns.SolveSeams(brief);
            unfinished = columns;
            if (input.IsVolume || round == Rounds - 1)
            {
                Scheduler.ForEachTile(brief, bands, columns.Finish);
                unfinished = null;
            }

            if (input.IsVolume)
            {
                // λ is the square of a length, and slices may lie further apart than pixels.
                LineSolver.AcrossSlices(levels, weights, (float)(lambda / (context.SliceGap * context.SliceGap)), work);
            }
        }

        return Planes.InSamples(levels, input, brief);
    }

    /// <summary>A guide without texture still has edges to follow, so its default is never 0.</summary>
    private static double DefaultRange(Raster guide, FilterContext context)
    {
        Work brief = context.Work.Part(0);
        double share =
            context.Guide is null ? TextureContrast.ShareOfDefault(guide, context) : Samples.ShareSpanned(guide, brief);
        return Math.Max(DefaultRangeSigma * share, RangePerDeviation * TextureContrast.Pervasive(guide, brief));
    }

    /// <summary>
    /// One thread's way to fill a band of the weights between each pixel and the next, which have a channel for each axis. The
    /// row above the band is needed too, so two threads may write that row, with the same numbers.
    /// </summary>
    private static Action<Tile> Weigh(Raster guide, Raster weights, double range, Scratch scratch)
    {
        FloatBuffer squares = scratch.Floats(guide.Width);
        var square = new AddSquare((float)(1 / guide.Range.Level));
        var weight = new Weight((float)(-VectorMath.Log2E / range));
        return [MethodImpl(Jit.Hot)] (band) =>
        {
            for (int y = Math.Max(0, band.Y - 1), z = band.Z; y < band.Y + band.Height; y++)
            {
                for (int axis = 0; axis < weights.Channels; axis++)
                {
                    Span<float> sums = squares.Span[..^(axis == 0 ? 1 : 0)];
                    squares.Span.Clear();
                    for (int channel = 0; channel < guide.Channels; channel++)
                    {
                        Span<float> own = guide.Row(channel, y, z);
                        Span<float> next = axis == 0 ? own[1..]
                            : axis == 1 ? guide.MirroredRow(channel, y + 1, z)
                            : guide.MirroredRow(channel, y, z + 1);
                        Rows.Map(sums, square, own, next, sums);
                    }

                    Rows.Map(weights.Row(axis, y, z), weight, squares.Span);
                }
            }
        };
    }

    private static LineSolver.Loader Loader(Raster source, Raster weights) => (band, planes) =>
    {
        LineSolver.Load(weights, 0, band, planes, source.Channels);
        for (int channel = 0; channel < source.Channels; channel++)
        {
            Span<float> plane = LineSolver.Load(source, channel, band, planes, channel);
            if (source.Range != IntensityRange.Byte)
            {
                Levels.FromSamples(plane, plane, source.Range);
            }
        }
    };

    /// <summary>2^(factor·√square).</summary>
    private readonly struct Weight(float factor) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T square, T b, T c)
            where T : struct, IVector<T> => VectorMath.Exp2(T.Sqrt(square) * T.Of(factor));
    }
}
