using EdgeSmoothing.Metrics;

namespace EdgeSmoothing.Comparison;

/// <summary>Small 8-bit pictures of an image, for looking at.</summary>
internal static class Preview
{
    private const int Checker = 8;

    /// <summary>The values to show as black and white: the nominal range, unless the picture would be too dark to see.</summary>
    public static IntensityRange DisplayRange(Image image)
    {
        IntensityRange range = image.Pixels.Range;
        (double low, double high) = Samples.FiniteSpan(image.Pixels.Select(image.Depth / 2, 1, 0, image.ColorChannels).Planes);
        return image.SampleType != SampleType.UInt8 && high > low && high - range.Low < (range.High - range.Low) / 3
            ? new(low, high)
            : range;
    }

    /// <summary>The whole number that a size must be divided by to fit a square.</summary>
    public static int Reduction(Image image, int maxSide) => (Math.Max(image.Width, image.Height) + maxSide - 1) / maxSide;

    /// <summary>
    /// A region of the middle page, averaged over squares of <paramref name="reduction"/>, with transparency on a checkerboard.
    /// </summary>
    public static Raster Render(Image image, IntensityRange display, Tile region, int reduction, Work work)
    {
        var size = new Extent((region.Width + reduction - 1) / reduction, (region.Height + reduction - 1) / reduction, 1);
        var picture = Raster.Allocate(size, image.ColorChannels, IntensityRange.Byte);
        Scheduler.ForEachRow(work, size, (y, _) =>
        {
            for (int channel = 0; channel < picture.Channels; channel++)
            {
                RenderRow(image, display, region, reduction, channel, y, picture.Row(channel, y, 0));
            }
        });
        return picture;
    }

    /// <summary>
    /// Before minus after on the middle page, with a range that shows no change as mid-grey and three deviations as black or
    /// white.
    /// </summary>
    public static Image Removed(Image before, Image after)
    {
        IntensityRange from = ImagePair.CommonRange(before, after), to = after.Pixels.Range;
        var removed = Raster.Allocate(new(after.Width, after.Height, 1), after.ColorChannels, to);
        (double squares, long count) = (0, 0);
        for (int channel = 0; channel < removed.Channels; channel++)
        {
            Plane<float> plane = removed.Plane(channel, 0);
            Rows.Scale(
                plane,
                before.Pixels.Plane(channel, after.Depth / 2),
                (float)(to.Level / from.Level),
                (float)(to.Low - (from.Low * to.Level / from.Level)));
            Rows.AddScaled(plane, plane, after.Pixels.Plane(channel, after.Depth / 2), -1);
            (squares, count) = (squares + SumOfSquares(plane), count + plane.Length);
        }

        double reach = squares > 0 ? 3 * Math.Sqrt(squares / count) : to.Level;
        return new Image(removed.WithRange(new(-reach, reach)), new ImageInfo("removed", SampleType.Float32));
    }

    /// <summary>The square, of a coarse grid of them, in which a one-page image strays furthest from zero.</summary>
    public static Tile BusiestRegion(Image removed, int side)
    {
        (int width, int height) = (Math.Min(side, removed.Width), Math.Min(side, removed.Height));
        IEnumerable<Tile> candidates =
            from y in Enumerable.Range(0, 5)
            from x in Enumerable.Range(0, 5)
            select new Tile(
                (removed.Width - width) * (((x + 2) % 5) + 1) / 6,
                (removed.Height - height) * (((y + 2) % 5) + 1) / 6,
                0,
                width,
                height,
                1);
        return candidates.MaxBy(
            tile => Enumerable.Range(tile.Y, height).Sum(y => SumOfSquares(removed.Pixels.Row(0, y, 0).Slice(tile.X, width))));
    }

    [MethodImpl(Jit.Hot)]
    private static double SumOfSquares(ReadOnlySpan<float> samples)
    {
        double sum = 0;
        foreach (float sample in samples)
        {
            sum += float.IsFinite(sample) ? (double)sample * sample : 0;
        }

        return sum;
    }

    [MethodImpl(Jit.Hot)]
    private static void RenderRow(
        Image image, IntensityRange display, Tile region, int reduction, int channel, int y, Span<float> target)
    {
        (double low, double level, double black, double span) =
            (display.Low, display.Level, image.Black, image.White - image.Black);
        int top = region.Y + (y * reduction), rows = Math.Min(reduction, region.Y + region.Height - top), z = image.Depth / 2;
        target.Clear();
        for (int row = top; row < top + rows; row++)
        {
            ReadOnlySpan<float> samples = image.Pixels.Row(channel, row, z).Slice(region.X, region.Width);
            ReadOnlySpan<float> alpha = image.HasAlpha ? image.Pixels.Row(image.ColorChannels, row, z)[region.X..] : default;
            for (int x = 0; x < target.Length; x++)
            {
                int left = x * reduction, columns = Math.Min(reduction, samples.Length - left);
                double ground = ((x / Checker) + (y / Checker)) % 2 == 0 ? 153 : 204, sum = 0;
                for (int i = left; i < left + columns; i++)
                {
                    double opacity = alpha.IsEmpty ? 1 : Math.Clamp((alpha[i] - black) / span, 0, 1);
                    double value = ground + (opacity * (Math.Clamp((samples[i] - low) / level, 0, 255) - ground));
                    sum += double.IsNaN(value) ? ground : value;
                }

                target[x] += (float)(sum / (rows * columns));
            }
        }
    }
}
