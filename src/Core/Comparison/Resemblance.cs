namespace EdgeSmoothing.Comparison;

/// <summary>Tells a retouched picture from another one.</summary>
internal static class Resemblance
{
    /// <summary>
    /// The pictures are compared as this many squares across, of at least this side, which averages noise away.
    /// </summary>
    private const int Squares = 96, LeastSide = 4;

    /// <summary>Two pages of one book, or two shots of one room, stay well below this.</summary>
    private const double LeastCorrelation = 0.85;

    /// <summary>Whether both have one shape, and their edges lie in the same places.</summary>
    public static bool IsSameScene(Image first, Image second)
    {
        if (first.Pixels.Size != second.Pixels.Size)
        {
            return false;
        }

        float[] a = Steps(first.Pixels), b = Steps(second.Pixels);
        return Rows.Dot(a, b) > LeastCorrelation * Math.Sqrt((double)Rows.Dot(a, a) * Rows.Dot(b, b));
    }

    /// <summary>The differences between neighbouring squares, across and down, in the first channel of the middle page.</summary>
    private static float[] Steps(Raster pixels)
    {
        int side = Math.Max(LeastSide, Math.Max(pixels.Width, pixels.Height) / Squares);
        (int columns, int rows) = (pixels.Width / side, pixels.Height / side);
        var means = new float[columns * rows];
        for (int y = 0; y < rows * side; y++)
        {
            Span<float> row = pixels.Row(0, y, pixels.Depth / 2);
            for (int x = 0; x < columns * side; x++)
            {
                means[(y / side * columns) + (x / side)] += row[x] / (float)(side * side * pixels.Range.Level);
            }
        }

        return
        [
            .. Enumerable.Range(0, means.Length).Where(i => i % columns > 0).Select(i => means[i] - means[i - 1]),
            .. means.Skip(columns).Zip(means, (below, above) => below - above),
        ];
    }
}
