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
    public const double DefaultLambda = 400, MaxLambda = 1e6, MaxRangeSigma = 10_000;

    /// <summary>Each round has a quarter of the last one's λ, and so smooths away the streaks that it left.</summary>
    private const int Rounds = 3;
    private const double Attenuation = 0.25, DefaultRangeSigma = 8;

    public double Lambda { get; init; } = DefaultLambda;

    /// <summary>In the guide's levels; null for 8, or less for a faint guide.</summary>
    public double? RangeSigma { get; init; }

    public bool FiltersVolumes => true;

    public Raster Apply(Raster input, FilterContext context)
    {
        (Raster guide, Work brief) = (context.Guide ?? input, context.Work.Part(0));
        double lambda = context.Record(nameof(Lambda), Lambda);
        double range = context.Record(nameof(RangeSigma), RangeSigma ?? DefaultRangeSigma * RangeShare(guide, context));
        if (lambda == 0 || range < Levels.SmallestRange)
        {
            return input;
        }

        int axes = input.IsVolume ? 3 : 2;
        Raster weights = Weigh(guide, axes, range, brief), levels = Planes.InLevels(input, brief);
        for (int round = 0; round < Rounds; round++, lambda *= Attenuation)
        {
            for (int axis = 0; axis < axes; axis++)
            {
                // λ is the square of a length, and slices may lie further apart than pixels.
                double along = axis == 2 ? lambda / (context.SliceGap * context.SliceGap) : lambda;
                Solve(levels, weights, axis, (float)along, context.Work.Part(1.0 / (Rounds * axes)));
            }
        }

        return Planes.InSamples(levels, input, brief);
    }

    /// <summary>A guide without texture still has edges to follow, so it keeps the whole default.</summary>
    private static double RangeShare(Raster guide, FilterContext context) => context.Guide is null
        ? TextureContrast.ShareOfDefault(guide, context)
        : Samples.ShareSpanned(guide);

    /// <summary>For each axis, a plane of the weights between each pixel and the next.</summary>
    private static Raster Weigh(Raster guide, int axes, double range, Work work)
    {
        Raster weights = Planes.Allocate(guide.Size, axes);
        var square = new AddSquare((float)(1 / guide.Range.Level));
        var weight = new Weight((float)(-VectorMath.Log2E / range));
        Scheduler.ForEachRow(work, guide.Size, [MethodImpl(Jit.Hot)] (y, z) =>
        {
            for (int axis = 0; axis < axes; axis++)
            {
                Span<float> row = weights.Row(axis, y, z), pairs = axis == 0 ? row[..^1] : row;
                row.Clear();
                for (int channel = 0; channel < guide.Channels; channel++)
                {
                    Span<float> own = guide.Row(channel, y, z);
                    Span<float> next = axis == 0 ? own[1..] : guide.MirroredRow(channel, y + 2 - axis, z + axis - 1);
                    Rows.Map(pairs, square, own, next, pairs);
                }

                Rows.Map(row, weight, row);
            }
        });
        return weights;
    }

    private static void Solve(Raster levels, Raster weights, int axis, float lambda, Work work)
    {
        int channels = levels.Channels;
        Scheduler.ForEachTile(work, LineBundle.Grid(levels.Size, axis), scratch =>
        {
            var bundle = new LineBundle(scratch, channels + 1, levels.Size, axis);
            return tile =>
            {
                bundle.Load(channels, weights, axis, tile);
                for (int channel = 0; channel < channels; channel++)
                {
                    bundle.Load(channel, levels, channel, tile);
                }

                Cpu.Run(new LineSolver(bundle, channels, lambda));
                for (int channel = 0; channel < channels; channel++)
                {
                    bundle.Store(channel, levels, channel, tile);
                }
            };
        });
    }

    /// <summary>2^(factor·√square).</summary>
    private readonly struct Weight(float factor) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T square, T b, T c)
            where T : struct, IVector<T> => VectorMath.Exp2(T.Sqrt(square) * T.Of(factor));
    }
}
