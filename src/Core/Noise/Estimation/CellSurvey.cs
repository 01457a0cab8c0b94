namespace EdgeSmoothing.Noise;

/// <summary>
/// The <see cref="CellReading"/> of every cell of an image. Intensities are coded as log₂(x / contrast + floor), so the
/// readings are the same in any units and at any bit depth.
/// </summary>
internal sealed class CellSurvey
{
    /// <summary>In shares of the contrast. Differences in noise far below this matter to no one.</summary>
    public const float Floor = 0.003f;

    /// <summary>The share of cells at either end of the brightness that do not count towards the contrast.</summary>
    private const double Outliers = 0.01;

    /// <summary>The least contrast, as a share of the span of the samples.</summary>
    private const float LeastContrast = 0.01f;

    /// <summary>Below this the samples cannot be scaled to their span, and count as equal.</summary>
    private const double LeastSpan = 1e-30;

    /// <summary>
    /// A cell with more repeated pixels than this is a mask, a drawing or text, and says little about the noise.
    /// </summary>
    private const float MostRepeats = 0.27f;

    /// <summary>What such a cell, or a hidden one, counts for. It matters only if there are no others.</summary>
    private const float Unreliable = 1e-3f;

    private CellSurvey(Raster image, float low, float high, CellTable readings, Work work)
    {
        (Readings, Low, High) = (readings, low, high);
        Visible = VisibleShares(image, readings.Cells, work);
        Weights = new float[Visible.Length];
        for (int cell = 0; cell < Weights.Length; cell++)
        {
            Weights[cell] = Math.Max(Unreliable, Visible[cell]) * (IsFlat(cell) ? Unreliable : 1);
        }

        double span = ((double)high - low) / image.Range.Level;
        Darkest = (low - image.Range.Low) / image.Range.Level;
        Brightness = readings.Column(CellReading.Mean);

        float dark = Statistics.Quantile(readings.Column(CellReading.Darkest), Outliers);
        float contrast =
            Math.Max(LeastContrast, Statistics.Quantile(readings.Column(CellReading.Brightest), 1 - Outliers) - dark);
        Contrast = contrast * span;
        Rows.Scale(Brightness, Brightness, (float)span, (float)Darkest);
        Scheduler.ForEachRow(work, readings.Cells, (y, z) => Encode(readings.Row(y, z), dark, contrast));
    }

    /// <summary>The code of no deviation at all.</summary>
    public static float Nothing { get; } = MathF.Log2(Floor);

    public CellTable Readings { get; }

    /// <summary>The darkest and the brightest sample, in the image's own units.</summary>
    public float Low { get; }

    public float High { get; }

    /// <summary>The darkest sample, in levels.</summary>
    public double Darkest { get; }

    /// <summary>From the darkest 4×4 squares to the brightest, in levels.</summary>
    public double Contrast { get; }

    /// <summary>The mean of each cell, in levels.</summary>
    public float[] Brightness { get; }

    /// <summary>The share of each cell that lies inside the image and is not hidden.</summary>
    public float[] Visible { get; }

    /// <summary>The <see cref="NoiseMap.Weights"/>.</summary>
    public float[] Weights { get; }

    /// <summary>Null for an image that is narrower than a cell, or constant.</summary>
    public static CellSurvey? Take(Raster image, Work work)
    {
        (float low, float high) = Samples.FiniteSpan(image, work.Part(0));
        return Math.Min(image.Width, image.Height) < NoiseMap.CellSize || (double)high - low < LeastSpan
            ? null
            : new(image, low, high, Read(image, low, high, work), work.Part(0));
    }

    /// <summary>The readings before they are coded, where a difference of high − low counts as 1.</summary>
    public static CellTable Read(Raster image, float low, float high, Work work)
    {
        var readings = new CellTable(NoiseMap.CellsOf(image.Size), CellReading.Length);
        Scheduler.ForEachTile(
            work, new TileGrid(readings.Cells, CellReader.TileSize),
            scratch => new CellReader(image, low, high, readings, scratch).Process);
        return readings;
    }

    /// <summary>Whether many of a cell's pixels repeat their neighbours.</summary>
    [MethodImpl(Jit.Inline)]
    public bool IsFlat(int cell) => Readings[cell][CellReading.Repeats] > MostRepeats;

    /// <summary>The share of a cell's samples that are the image's darkest or its brightest.</summary>
    [MethodImpl(Jit.Inline)]
    public float ClippedShare(int cell, int channels)
    {
        // A reading holds the roots of the shares.
        Span<float> roots = Readings[cell][CellReading.AtBlack..CellReading.IsColor];
        return Rows.Dot(roots, roots) / channels;
    }

    /// <summary>What a cell holds at each knot, picture and noise together.</summary>
    [MethodImpl(Jit.Hot)]
    public NoiseProfile ProfileAt(int cell, bool isColor)
    {
        Span<float> knots = stackalloc float[NoiseProfile.Length], reading = Readings[cell];
        for (int i = 0; i < knots.Length; i++)
        {
            knots[i] = reading[CellReading.Knot(i)];
        }

        Decode(knots, knots);
        return NoiseProfile.Read(knots, isColor);
    }

    /// <summary>Turns coded deviations back into levels.</summary>
    [MethodImpl(Jit.Inline)]
    public void Decode(Span<float> levels, ReadOnlySpan<float> codes) => Rows.Map(levels, new FromCode((float)Contrast), codes);

    [MethodImpl(Jit.Hot)]
    private static void Encode(Span<float> row, float dark, float contrast)
    {
        for (; !row.IsEmpty; row = row[CellReading.Length..])
        {
            // Tones are even in the root of brightness, since noise changes fastest in the dark.
            row[CellReading.Tone] = MathF.Sqrt(Math.Clamp((row[CellReading.Mean] - dark) / contrast, 0, 1));
            Rows.Map(row[..CellReading.Intensities], new ToCode(1 / contrast), row);
        }
    }

    private static float[] VisibleShares(Raster image, Extent cells, Work work)
    {
        const int cell = NoiseMap.CellSize;
        var shares = new float[cells.Count];
        Scheduler.ForEachRow(work, cells, (y, z) =>
        {
            for (int x = 0; x < cells.X; x++)
            {
                (int left, int top) = (x * cell, y * cell);
                var tile = new Tile(left, top, z, Math.Min(cell, image.Width - left), Math.Min(cell, image.Height - top), 1);
                long count = tile.Size.Count;
                for (int row = 0; image.Hidden is not null && row < tile.Height; row++)
                {
                    count -= image.HiddenRow(tile, row, 0).Count(true);
                }

                shares[(((z * cells.Y) + y) * cells.X) + x] = (float)count / (cell * cell);
            }
        });
        return shares;
    }

    private readonly struct ToCode(float factor) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T value, T b, T c)
            where T : struct, IVector<T> => VectorMath.Log2(T.MultiplyAdd(value, T.Of(factor), T.Of(Floor)));
    }

    private readonly struct FromCode(float contrast) : IFormula
    {
        /// <summary>No noise is 2¹⁰ times the contrast. The limit keeps a wild guess finite.</summary>
        private const float Highest = 10;

        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T code, T b, T c)
            where T : struct, IVector<T> =>
            T.Max(VectorMath.Exp2(T.Min(code, T.Of(Highest))) - T.Of(Floor), T.Of(0)) * T.Of(contrast);
    }
}
