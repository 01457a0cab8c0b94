namespace EdgeSmoothing.Noise;

/// <summary>
/// Noise whose variance is Gain·(I − Offset) at brightness I, as when a sensor counts photons. Constant read noise
/// only lowers the offset, so it needs no term of its own. All three values are in levels.
/// </summary>
/// <param name="Gain">The brightness of one photon.</param>
/// <param name="Typical">The deviation at the image's mean brightness, which the stabilised image has everywhere.</param>
internal sealed record PhotonNoise(double Gain, double Offset, double Typical)
{
    private const int FewestBins = 3;

    /// <summary>
    /// A bin whose lower frequencies hold this much more than its highest shows texture, or noise that is not
    /// white.
    /// </summary>
    private const double MostStructure = 2.5;

    /// <summary>
    /// Unless the variance grows by this factor over the image, and follows the line this well, noise counts as
    /// even.
    /// </summary>
    private const double LeastGrowth = 2, MostMisfit = 0.1;

    /// <summary>The Anscombe transform of no photons, 2·√(3/8). Below it, both directions go on in a straight line.</summary>
    private const float Foot = 1.22474487f;

    /// <summary>Fits the line to the image's brightness bins; null if they do not follow one that rises.</summary>
    public static PhotonNoise? Fit(BlockSurvey survey)
    {
        // Samples at black are counts of zero only if the variance vanishes there. Otherwise they were clipped, which
        // also lowers the variance in the dark.
        PhotonNoise? fit = Fit(survey, survey.Unsaturated);
        return fit is null || fit.Offset > survey.Darkest - (fit.Gain / 2) ? fit : Fit(survey, survey.Unclipped);
    }

    /// <summary>
    /// The Anscombe transform 2·√(photons + 3/8), scaled so that the noise is <see cref="Typical"/> everywhere.
    /// </summary>
    public Raster Stabilize(Raster image, Work work)
    {
        float[][] planes = [.. image.AllocateLike().Planes];
        var even = new Raster(image.Size, image.Channels, image.Range, planes) { Hidden = image.Hidden };
        (double low, double level) = (image.Range.Low, image.Range.Level);
        var formula = new Anscombe(new(low + (Offset * level), Gain * level), new(low, Typical * level));
        PointFormula.Apply(image, even, _ => formula, work);
        return even;
    }

    /// <summary>
    /// Takes a filtered image that the caller still owns back to brightness. The mean of a square root is not the root
    /// of the mean, so a smoothed image needs the unbiased inverse (Mäkitalo and Foi), to the degree that it was smoothed.
    /// </summary>
    public void Restore(Raster filtered, double smoothed, Work work)
    {
        (double low, double level) = (filtered.Range.Low, filtered.Range.Level);
        var formula = new Inverse(new(low, Typical * level), new(low + (Offset * level), Gain * level), (float)smoothed);
        PointFormula.Apply(filtered, filtered, _ => formula, work);
    }

    private static PhotonNoise? Fit(BlockSurvey survey, IReadOnlyList<BlockReading> blocks)
    {
        List<BrightnessBin> bins = BrightnessBin.Of(blocks, survey.Darkest);
        int fewest = Math.Max(FewestBins, (bins.Count + 1) / 2);
        bins.RemoveAll(bin => !(bin.Highest > 0 && bin.Rest < MostStructure * bin.Highest));
        while (bins.Count >= fewest)
        {
            (double gain, double intercept) = FitLine(bins);
            double Line(BrightnessBin bin) => intercept + (gain * bin.Brightness);
            if (Math.Sqrt(bins.Average(bin => Math.Pow((Line(bin) / bin.Highest) - 1, 2))) > MostMisfit)
            {
                // Texture only ever adds to a reading, so the bin with most of it goes first.
                bins.Remove(bins.MaxBy(bin => bin.Rest / Math.Min(bin.Highest, Math.Max(Line(bin), bin.Highest / 2))));
                continue;
            }

            if (!(gain > 0 && Line(bins[^1]) >= LeastGrowth * Line(bins[0])))
            {
                return null;
            }

            // The offset is extrapolated, and one far above the darkest sample would leave the shadows unfiltered.
            double offset = Math.Min(-intercept / gain, survey.Darkest + (2 * gain));
            double brightness = survey.Unsaturated.Average(block => block.Means.Average());
            return new(gain, offset, Math.Sqrt(gain * Math.Max(gain, brightness - offset)));
        }

        return null;
    }

    /// <summary>Least squares on the relative error, which is what chance makes alike in all bins.</summary>
    private static (double Slope, double Intercept) FitLine(List<BrightnessBin> bins)
    {
        static double Weight(BrightnessBin bin) => Math.Sqrt(bin.Count) / (bin.Highest * bin.Highest);
        double Mean(Func<BrightnessBin, double> value) => bins.Sum(bin => Weight(bin) * value(bin)) / bins.Sum(Weight);
        double x = Mean(bin => bin.Brightness), y = Mean(bin => bin.Highest);
        double slope = Mean(bin => (bin.Brightness - x) * (bin.Highest - y)) / Mean(bin => Math.Pow(bin.Brightness - x, 2));
        return (slope, y - (slope * x));
    }

    /// <summary>Where a scale has its zero and how long its unit is, in the image's own units.</summary>
    private readonly struct Axis(double zero, double unit)
    {
        private readonly float _zero = (float)zero, _unit = (float)unit;

        [MethodImpl(Jit.Inline)]
        public T Read<T>(T sample)
            where T : struct, IVector<T> => (sample - T.Of(_zero)) / T.Of(_unit);

        [MethodImpl(Jit.Inline)]
        public T Write<T>(T value)
            where T : struct, IVector<T> => T.MultiplyAdd(value, T.Of(_unit), T.Of(_zero));
    }

    private readonly struct Anscombe(Axis from, Axis to) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T b, T c)
            where T : struct, IVector<T>
        {
            T photons = from.Read(sample), zero = T.Of(0);
            T root = T.Sqrt(T.MultiplyAdd(T.Max(photons, zero), T.Of(4), T.Of(1.5f)));
            return to.Write(T.MultiplyAdd(T.Min(photons, zero), T.Of(2 / Foot), root));
        }
    }

    private readonly struct Inverse(Axis from, Axis to, float smoothed) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T b, T c)
            where T : struct, IVector<T>
        {
            T value = from.Read(sample), d = T.Max(value, T.Of(Foot)), r = T.Of(1) / d;
            T bias = T.MultiplyAdd(r, T.Of(0.625f * Foot), T.Of(-1.375f));
            bias = T.MultiplyAdd(r, T.MultiplyAdd(r, bias, T.Of(0.25f * Foot)), T.Of(0.25f));
            T photons = T.MultiplyAdd(d * d, T.Of(0.25f), T.MultiplyAdd(bias, T.Of(smoothed), T.Of(-0.375f)));
            return to.Write(T.MultiplyAdd(value - d, T.Of(Foot / 2), photons));
        }
    }
}
