namespace EdgeSmoothing.Noise;

/// <summary>
/// Where one channel's noise was cut off, in the image's own units; infinite on a side where it was not. Clipped noise
/// has a mean of its own, which lifts shadows by up to 0.4 of its deviation and dulls highlights as much.
/// </summary>
internal readonly record struct Clipping(float Low, float High)
{
    private const int MostSamples = 1 << 16;

    /// <summary>
    /// Noise that is not cut off reaches its extreme about once, and this share of the samples far more seldom.
    /// </summary>
    private const double LeastShare = 0.001;
    private const int FewestSamples = 8;

    /// <summary>
    /// Limits closer than this many deviations are the two tones of a drawing, not the ends of a sensor's range.
    /// </summary>
    private const double LeastSpan = 3;

    /// <summary>Where nearly all is clipped, what is left says too little about the noise to multiply it by more.</summary>
    private const double MostGain = 1.75;
    private const double GainPower = 0.65;

    public bool Exists => float.IsFinite(Low) || float.IsFinite(High);

    /// <summary>
    /// How much stronger noise was before a share p of the samples was clipped. Where all lie equally near the limit, a half
    /// leaves 0.58 of the deviation; where they are the paper around print, √(1 − p). This lies between the two.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static double Gain(double clipped) =>
        clipped > 0 ? Math.Min(MostGain, Math.Pow(Math.Max(0, 1 - clipped), -GainPower)) : 1;

    /// <summary>
    /// Looks for samples that pile up at the channel's extremes. A run of them counts once, so a mask is no pile.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static Clipping Find(Raster image, int channel, double sigma)
    {
        float low = float.PositiveInfinity, high = float.NegativeInfinity;
        long rows = (long)image.Height * image.Depth, step = (image.Size.Count / MostSamples) | 1, samples = 0;
        int lows = 0, highs = 0;
        for (long i = Math.Min(step, rows) / 2; i < rows; i += step, samples += image.Width)
        {
            float previous = float.NaN;
            foreach (float sample in image.Row(channel, (int)(i % image.Height), (int)(i / image.Height)))
            {
                if (sample <= low && sample != previous)
                {
                    (low, lows) = (sample, sample < low ? 1 : lows + 1);
                }

                if (sample >= high && sample != previous)
                {
                    (high, highs) = (sample, sample > high ? 1 : highs + 1);
                }

                previous = sample;
            }
        }

        bool wide = (double)high - low > LeastSpan * sigma * image.Range.Level;
        double pile = wide ? Math.Max(FewestSamples, LeastShare * samples) : double.PositiveInfinity;
        return new(lows >= pile ? low : float.NegativeInfinity, highs >= pile ? high : float.PositiveInfinity);
    }

    /// <summary>Takes the mean of the clipped noise out of a filtered image that the caller still owns.</summary>
    /// <param name="share">Multiplies the deviations.</param>
    public static void Undo(Raster filtered, IReadOnlyList<Clipping> channels, CellSurface sigmas, double share, Work work)
    {
        float unit = (float)(share * filtered.Range.Level);
        if (unit > 0 && channels.Any(channel => channel.Exists))
        {
            SurfaceRows.Apply(filtered, filtered, channel => (new Unbias(channels[channel], unit), sigmas, sigmas), work);
        }
    }

    /// <summary>
    /// A true value t deviations inside a limit is seen at s = t·Φ(t) + φ(t) on average. The difference s − t is
    /// 0.4·((2.45 − s) / 2.05)⁴ to within 0.02, and never more than s itself.
    /// </summary>
    private readonly struct Unbias(Clipping limits, float unit) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T levels, T c)
            where T : struct, IVector<T>
        {
            T sigma = T.Max(levels, T.Of((float)NoiseProfile.Negligible)) * T.Of(unit);
            return sample - Bias(sample - T.Of(limits.Low), sigma) + Bias(T.Of(limits.High) - sample, sigma);
        }

        [MethodImpl(Jit.Inline)]
        private static T Bias<T>(T inside, T sigma)
            where T : struct, IVector<T>
        {
            inside = T.Max(inside, T.Of(0));
            T near = (T.Of(2.45f) - T.Min(inside / sigma, T.Of(2.45f))) * T.Of(1 / 2.05f), square = near * near;
            return T.Min(square * square * T.Of(0.4f) * sigma, inside);
        }
    }
}
