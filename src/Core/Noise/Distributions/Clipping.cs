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

    public bool Exists => float.IsFinite(Low) || float.IsFinite(High);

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
    public static void Undo(Raster filtered, IReadOnlyList<Clipping> channels, double sigma, Work work)
    {
        float native = (float)(sigma * filtered.Range.Level);
        if (native > 0 && channels.Any(channel => channel.Exists))
        {
            PointFormula.Apply(filtered, filtered, channel => new Unbias(channels[channel], native), work);
        }
    }

    /// <summary>
    /// A true value t deviations inside a limit is seen at s = t·Φ(t) + φ(t) on average. The difference s − t is
    /// 0.4·((2.45 − s) / 2.05)⁴ to within 0.02, and never more than s itself.
    /// </summary>
    private readonly struct Unbias(Clipping limits, float sigma) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T b, T c)
            where T : struct, IVector<T> => sample - Bias(sample - T.Of(limits.Low)) + Bias(T.Of(limits.High) - sample);

        [MethodImpl(Jit.Inline)]
        private T Bias<T>(T inside)
            where T : struct, IVector<T>
        {
            inside = T.Max(inside, T.Of(0));
            T near = T.Max(T.Of(2.45f / 2.05f) - (inside / T.Of(2.05f * sigma)), T.Of(0)), square = near * near;
            return T.Min(square * square * T.Of(0.4f * sigma), inside);
        }
    }
}
