namespace EdgeSmoothing.Noise;

/// <summary>Fits variance = gain·(brightness − offset) to the noise of an image's tones.</summary>
internal static class PhotonFit
{
    /// <summary>
    /// A line is plain evidence of photons if it runs through so many tones, grows so much, and misses so little.
    /// </summary>
    private const int FewestBins = 4;
    private const double LeastGrowth = 2, MostMisfit = 0.12;

    private const int MostSamples = 1 << 16;

    /// <summary>
    /// The line, or null if no tone has noise; and whether the tones follow it so well that nothing else could explain them.
    /// </summary>
    /// <param name="darkest">The darkest sample, in levels.</param>
    /// <param name="countsZeros">Whether many samples have that value, which must then be a count of no photons.</param>
    public static (PhotonNoise? Photons, bool IsPlain) Of(ToneBin[] tones, double darkest, bool countsZeros, double black)
    {
        ToneBin[] bins = [.. tones.Where(bin => !bin.Noise.IsNegligible)];
        if (bins.Length == 0)
        {
            return (null, false);
        }

        double Mean(Func<ToneBin, double> value) => bins.Sum(bin => Weight(bin) * value(bin)) / bins.Sum(Weight);
        double x = Mean(bin => bin.Brightness), y = Mean(Variance);
        double slope = Mean(bin => (bin.Brightness - x) * (Variance(bin) - y)) / Mean(bin => Math.Pow(bin.Brightness - x, 2));
        double Line(ToneBin bin) => y + (slope * (bin.Brightness - x));
        double misfit = Math.Sqrt(bins.Average(bin => Math.Pow((Line(bin) / Variance(bin)) - 1, 2)));
        bool rises = bins.Length > 1 && slope > 0 && Line(bins[^1]) >= 1.3 * Line(bins[0]);

        // With one tone there is no slope, and black has to serve as the offset. An offset that is extrapolated to far above the
        // darkest sample would leave the shadows unfiltered.
        double offset = rises ? Math.Min(x - (y / slope), darkest + (2 * slope)) : Math.Min(darkest, black);
        offset =
            countsZeros && (!rises || offset > darkest - (slope / 2)) ? darkest : Math.Min(offset, x - (1e-3 * Math.Sqrt(y)));
        double gain = y / Math.Max(x - offset, 1e-3 * Math.Sqrt(y));
        double brightness = bins.Sum(bin => bin.Weight * bin.Brightness) / bins.Sum(bin => bin.Weight);
        return (
            PhotonNoise.At(gain, offset, brightness),
            bins.Length >= FewestBins && rises && Line(bins[^1]) >= LeastGrowth * Line(bins[0]) && misfit < MostMisfit);
    }

    /// <summary>
    /// Whether the samples step from the darkest value to the next by half the noise or more. Clipped noise has values just
    /// above its limit; whole counts do not.
    /// </summary>
    /// <param name="sigma">In levels.</param>
    [MethodImpl(Jit.Hot)]
    public static bool StepsLikeCounts(Raster image, float darkest, double sigma)
    {
        float next = float.PositiveInfinity;
        for (long line = 0, rows = (long)image.Height * image.Depth; line < rows; line += (image.Size.Count / MostSamples) | 1)
        {
            foreach (float sample in image.Row(0, (int)(line % image.Height), (int)(line / image.Height)))
            {
                next = sample > darkest && sample < next ? sample : next;
            }
        }

        return float.IsFinite(next) && next - darkest >= sigma * image.Range.Level / 2;
    }

    private static double Variance(ToneBin bin) => Math.Pow(bin.Noise.Sigma, 2);

    /// <summary>Least squares on the relative error, which is what chance makes alike in all tones.</summary>
    private static double Weight(ToneBin bin) => Math.Sqrt(bin.Weight) / Math.Pow(Variance(bin), 2);
}
