namespace EdgeSmoothing.Noise;

/// <summary>
/// White noise from the median size of a residual between neighbours, in levels for each channel. These estimates read
/// texture as noise, and miss noise that is smeared over neighbouring pixels.
/// </summary>
internal static class ResidualNoise
{
    /// <summary>Larger images are read in evenly spaced rows. This many samples fix a median to about 0.1%.</summary>
    private const int EnoughSamples = 1 << 20;

    /// <summary>Fewer residuals than this cannot tell noise from the picture.</summary>
    private const int FewestSamples = 16;

    /// <summary>A residual in the raster's own units that has the noise's variance; NaN where it cannot be formed.</summary>
    private delegate double Residual(Raster image, int channel, int x, int y, int z);

    /// <summary>LPA-ICI's equation (34): median |difference of neighbours in a row| / (√2·0.6745).</summary>
    public static double[] FromDifferences(Raster image, Work work) => Measure(image, Difference, centred: false, work);

    /// <summary>The adaptive window's equation (10), on the signed <see cref="PseudoResidual"/>s: their MAD / 0.6745.</summary>
    public static double[] FromPseudoResiduals(Raster image, Work work) => Measure(image, PseudoResidual, centred: true, work);

    /// <summary>For images that are too narrow for the cells of <see cref="NoiseEstimator"/>.</summary>
    public static double[] FromSecondDifferences(Raster image, Work work) => Measure(image, Bend, centred: false, work);

    /// <summary>
    /// (n·Y − the n neighbours along the axes) / √(n² + n): equation (9) for n = 4, with n = 6 in a volume. An axis
    /// counts only where both its neighbours are visible, so a slope cancels at borders too. NaN if none does.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static double PseudoResidual(Raster image, int channel, int x, int y, int z)
    {
        if (!IsVisible(image, x, y, z))
        {
            return double.NaN;
        }

        Plane<float> plane = image.Plane(channel, z);
        int at = (y * image.Width) + x, n = 0;
        double sum = 0;
        if (IsVisible(image, x - 1, y, z) && IsVisible(image, x + 1, y, z))
        {
            (sum, n) = (sum + plane[at - 1] + plane[at + 1], n + 2);
        }

        if (IsVisible(image, x, y - 1, z) && IsVisible(image, x, y + 1, z))
        {
            (sum, n) = (sum + plane[at - image.Width] + plane[at + image.Width], n + 2);
        }

        if (IsVisible(image, x, y, z - 1) && IsVisible(image, x, y, z + 1))
        {
            (sum, n) = (sum + image.Plane(channel, z - 1)[at] + image.Plane(channel, z + 1)[at], n + 2);
        }

        return n == 0 ? double.NaN : ((n * (double)plane[at]) - sum) / Math.Sqrt((n * n) + n);
    }

    [MethodImpl(Jit.Hot)]
    private static double Difference(Raster image, int channel, int x, int y, int z)
    {
        // A single column has its neighbours above it.
        (int left, int up) = image.Width > 1 ? (x - 1, y) : (x, y - 1);
        return IsVisible(image, x, y, z) && IsVisible(image, left, up, z)
            ? ((double)image.Row(channel, y, z)[x] - image.Row(channel, up, z)[left]) / Math.Sqrt(2)
            : double.NaN;
    }

    /// <summary>The second difference along the longer axis: a ramp has none, and noise has √6 times its deviation.</summary>
    [MethodImpl(Jit.Hot)]
    private static double Bend(Raster image, int channel, int x, int y, int z)
    {
        (int dx, int dy) = image.Width >= image.Height ? (1, 0) : (0, 1);
        (Plane<float> plane, int at, int step) = (image.Plane(channel, z), (y * image.Width) + x, (dy * image.Width) + dx);
        return IsVisible(image, x, y, z) && IsVisible(image, x - dx, y - dy, z) && IsVisible(image, x + dx, y + dy, z)
            ? ((double)plane[at - step] + plane[at + step] - (2.0 * plane[at])) / Math.Sqrt(6)
            : double.NaN;
    }

    [MethodImpl(Jit.Inline)]
    private static bool IsVisible(Raster image, int x, int y, int z) =>
        (uint)x < (uint)image.Width && (uint)y < (uint)image.Height && (uint)z < (uint)image.Depth
        && image.Hidden?[z][(y * image.Width) + x] != true;

    private static double[] Measure(Raster image, Residual residual, bool centred, Work work)
    {
        var sigmas = new double[image.Channels];
        Scheduler.For(work, image.Channels, _ => channel =>
            sigmas[channel] = Deviation(Collect(image, channel, residual, work.Cancellation), centred));
        return sigmas;
    }

    [MethodImpl(Jit.Hot)]
    private static Span<float> Collect(Raster image, int channel, Residual residual, CancellationToken cancellation)
    {
        long rows = (long)image.Height * image.Depth, taken = Math.Clamp(EnoughSamples / image.Width, 1, rows);
        var values = new float[taken * image.Width];
        int count = 0;
        for (long i = 0; i < taken; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            (long z, long y) = Math.DivRem(((2 * i) + 1) * rows / (2 * taken), image.Height);
            for (int x = 0; x < image.Width; x++)
            {
                values[count] = (float)(residual(image, channel, x, (int)y, (int)z) / image.Range.Level);
                count += float.IsFinite(values[count]) ? 1 : 0;
            }
        }

        return values.AsSpan(0, count);
    }

    [MethodImpl(Jit.Hot)]
    private static double Deviation(Span<float> values, bool centred)
    {
        float centre = centred ? Statistics.Median(values) : 0;
        foreach (ref float value in values)
        {
            value = Math.Abs(value - centre);
        }

        return values.Length < FewestSamples ? 0 : Statistics.Median(values) / Statistics.MedianDeviation;
    }
}
