namespace EdgeSmoothing.Filters.Global;

/// <summary>
/// L0 gradient minimisation (Xu, Lu, Xu and Jia): the S that lies near the picture I and has few pixels with any gradient,
/// Σ (S − I)² + λ·#{∇S ≠ 0}, on a scale of 0 to 1. The paper's algorithm 1 takes turns, for a β that doubles:
/// <code>
/// h = ∇S where Σ over channels of |∇S|² exceeds λ / β, and 0 elsewhere      (equation 12)
/// S = the solution of (1 + β·∇ᵀ∇)·S = I + β·∇ᵀh                             (equation 8)
/// </code>
/// The paper solves by Fourier transforms, which join opposite borders. Here a cosine transform down the columns leaves one
/// system along each row, and borders mirror. It is solved for the change in S, whose right side is small even when β is large.
/// </summary>
internal sealed record L0Filter : IFilter
{
    public const double MaxLambda = 10;

    /// <summary>The paper's values.</summary>
    private const double DefaultLambda = 0.02, Growth = 2, LastBeta = 1e5;

    /// <summary>
    /// Noise or texture all over a picture raises the default, so that √λ is at least this many of its deviations.
    /// </summary>
    private const double PerDeviation = 1.3;

    /// <summary>A row of a tile, with its halo, stays in the first cache.</summary>
    private static readonly Extent TileLimit = new(512, 32, 1);

    /// <summary>Null to follow the picture's contrast.</summary>
    public double? Lambda { get; init; }

    public bool FiltersVolumes => false;

    public Raster Apply(Raster input, FilterContext context)
    {
        // A faint picture is smoothed as if it were brighter. λ is a squared contrast, while β has no unit.
        Work brief = context.Work.Part(0);
        double share = Lambda is null ? TextureContrast.ShareOfDefault(input, context) : 1;
        double lambda = context.Record(nameof(Lambda), Lambda ?? Math.Max(
            DefaultLambda * share * share, Math.Pow(PerDeviation * TextureContrast.Pervasive(input, brief) / 255, 2)));
        double firstBeta = 2 * lambda / (share * share);
        if (Math.Sqrt(lambda) < Levels.SmallestRange)
        {
            return input;
        }

        Raster smooth = Planes.InLevels(input, brief), change = smooth.AllocateLike();
        var fourier = new ChirpFourier(input.Height);
        ColumnDct forward = new(fourier, inverse: false), inverse = new(fourier, inverse: true);
        Work work = context.Work.Part(1 / Math.Ceiling(Math.Log(LastBeta / firstBeta, Growth)));
        for (double beta = firstBeta; beta < LastBeta; beta *= Growth)
        {
            FindRightSide(change, input, smooth, (float)beta, threshold: (float)(255 * 255 * lambda / beta), brief);
            forward.Apply(change, work.Part(0.4));
            SolveRows(change, beta, work.Part(0.2));
            inverse.Apply(change, work.Part(0.4));
            Add(smooth, change, brief);
        }

        return Planes.InSamples(smooth, input, brief);
    }

    /// <summary>I − S − β·∇ᵀ(∇S − h). The difference ∇S − h is the gradient where that is weak, and 0 elsewhere.</summary>
    private static void FindRightSide(Raster target, Raster input, Raster smooth, float beta, float threshold, Work work)
    {
        var grid = new TileGrid(input.Size, TileLimit);
        Extent halo = Extent.Radius(1, volume: false);
        Scheduler.ForEachTile(work, grid, scratch =>
        {
            Block own = new(scratch, input.Channels, grid.TileSize, halo), sides =
                new(scratch, input.Channels, grid.TileSize, halo);
            var spare = new Block(scratch, 3, grid.TileSize, halo);
            return tile =>
            {
                own.Load(smooth, tile);
                sides.Load(input, tile);
                Span<float> weak = spare.Plane(0), across = spare.Plane(1), down = spare.Plane(2);
                weak.Clear();
                for (int c = 0; c < input.Channels; c++)
                {
                    Rows.Map(weak, new AddSquare(1), own.Plane(c), own.Plane(c, 1), weak);
                    Rows.Map(weak, new AddSquare(1), own.Plane(c), own.Plane(c, own.RowStride), weak);
                }

                for (int c = 0; c < input.Channels; c++)
                {
                    Rows.Map(across, new WeakStep(threshold), own.Plane(c), own.Plane(c, 1), weak);
                    Rows.Map(down, new WeakStep(threshold), own.Plane(c), own.Plane(c, own.RowStride), weak);
                    Span<float> side = sides.Plane(c);
                    Rows.AddScaled(side, side, own.Plane(c), -1);
                    Rows.Mix(side, side, 1, across, beta, spare.Plane(1, -1), -beta);
                    Rows.Mix(side, side, 1, down, beta, spare.Plane(2, -own.RowStride), -beta);
                }

                sides.Store(target, tile);
            };
        });
    }

    /// <summary>
    /// At frequency k, ∇ᵀ∇ down the columns is the number μ = 4·sin²(π·k / 2N). Dividing a row's system by 1 + β·μ leaves that of
    /// <see cref="LineSolver"/>, with the weight 1 / (1 + β·μ).
    /// </summary>
    private static void SolveRows(Raster spectrum, double beta, Work work)
    {
        const int Band = LineSolver.Band;
        float[] weights = [.. Enumerable.Range(0, spectrum.Height + Band)
            .Select(k => (float)(1 / (1 + (beta * 4 * Math.Pow(double.SinPi(0.5 * k / spectrum.Height), 2)))))];
        Scheduler.ForEachTile(
            work, LineSolver.Bands(spectrum.Size), scratch => LineSolver.AlongRows(spectrum, (float)beta, Load, scratch));

        [MethodImpl(Jit.Hot)]
        void Load(Tile band, Span<float> planes)
        {
            Span<float> own = planes[(spectrum.Channels * band.Width * Band)..];
            for (int x = 0; x < band.Width; x++)
            {
                weights.AsSpan(band.Y, Band).CopyTo(own[(x * Band)..]);
            }

            for (int channel = 0; channel < spectrum.Channels; channel++)
            {
                Span<float> plane = LineSolver.Load(spectrum, channel, band, planes, channel);
                Rows.Multiply(plane, plane, own);
            }
        }
    }

    private static void Add(Raster target, Raster change, Work work) => Scheduler.ForEachRow(work, target.Size, (y, _) =>
    {
        for (int channel = 0; channel < target.Channels; channel++)
        {
            Rows.AddScaled(target.Row(channel, y, 0), target.Row(channel, y, 0), change.Row(channel, y, 0), 1);
        }
    });

    /// <summary>next − own, or 0 where the squared gradient is over the threshold.</summary>
    private readonly struct WeakStep(float threshold) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T own, T next, T square)
            where T : struct, IVector<T> => T.IfLess(T.Of(threshold), square, default, next - own);
    }
}
