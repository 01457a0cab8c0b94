namespace EdgeSmoothing.Noise;

/// <summary>Means over the cells of an image. Given hot pixels, the rows that hold one are left out.</summary>
internal static class CellMeans
{
    /// <summary>Of one channel, in the image's own units.</summary>
    public static CellSurface Of(Raster image, int channel, Work work, HotPixels? hot = null) =>
        Of(default(First), image, image, channel, work, hot);

    /// <summary>Of the square of what a filter removed from one channel, in levels.</summary>
    public static CellSurface OfRemoved(Raster input, Raster filtered, int channel, HotPixels? hot, Work work) =>
        Of(new SquaredDifference((float)(1 / input.Range.Level)), input, filtered, channel, work, hot);

    /// <summary>Of all channels, in levels.</summary>
    public static CellSurface Brightness(Raster image, Work work)
    {
        Extent cells = NoiseMap.CellsOf(image.Size);
        var sums = new float[cells.Count];
        for (int channel = 0; channel < image.Channels; channel++)
        {
            Rows.AddScaled(sums, sums, Of(image, channel, work.Part(0)).Values, 1f / image.Channels);
        }

        Levels.FromSamples(sums, sums, image.Range);
        return new(cells, sums);
    }

    /// <summary>Of a formula of the samples of two images. A cell with no row left has the mean 0.</summary>
    public static CellSurface Of<TFormula>(
        TFormula formula, Raster image, Raster other, int channel, Work work, HotPixels? hot = null)
        where TFormula : struct, IFormula
    {
        const int side = NoiseMap.CellSize;
        Extent cells = NoiseMap.CellsOf(image.Size);
        var means = new float[cells.Count];
        Scheduler.For(work, cells.Y * cells.Z,
        scratch =>
        {
            FloatBuffer columns = scratch.Floats(image.Width);
            return [MethodImpl(Jit.Hot)] (row) =>
            {
                (int z, int top, int rows) = (row / cells.Y, row % cells.Y * side, 0);
                Span<float> sums = columns.Span;
                sums.Clear();
                for (int y = top; y < Math.Min(top + side, image.Height); y++)
                {
                    if (hot?.Touches(y, z) != true)
                    {
                        Rows.Map(sums, new AddShare<TFormula>(formula), image.Row(channel, y, z), other.Row(channel, y, z), sums);
                        rows++;
                    }
                }

                for (int x = 0; x < cells.X && rows > 0; x++)
                {
                    Span<float> cell = sums[(x * side)..Math.Min((x + 1) * side, sums.Length)];
                    double sum = 0;
                    foreach (float column in cell)
                    {
                        sum += column;
                    }

                    means[(row * cells.X) + x] = (float)(sum * side / (rows * cell.Length));
                }
            };
        });
        return new(cells, means);
    }

    private readonly struct SquaredDifference(float factor) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => (a - b) * T.Of(factor) * ((a - b) * T.Of(factor));
    }

    private readonly struct First : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => a;
    }

    /// <summary>Each term is scaled before it is added, so that the largest floats do not overflow.</summary>
    private readonly struct AddShare<TFormula>(TFormula formula) : IFormula
        where TFormula : struct, IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T sum)
            where T : struct, IVector<T> => T.MultiplyAdd(formula.Apply(a, b, b), T.Of(1f / NoiseMap.CellSize), sum);
    }
}
