namespace EdgeSmoothing.Noise;

/// <summary>
/// Noise whose variance is Gain·(I − Offset) at brightness I, as when a sensor counts photons. Constant read noise
/// only lowers the offset, so it needs no term of its own. All three values are in levels.
/// </summary>
/// <param name="Gain">The brightness of one photon.</param>
/// <param name="Typical">The deviation at the image's mean brightness, which the stabilised image has everywhere.</param>
internal sealed record PhotonNoise(double Gain, double Offset, double Typical)
{
    /// <summary>The Anscombe transform of no photons, 2·√(3/8). Below it, both directions go on in a straight line.</summary>
    private const float Foot = 1.22474487f;

    public static PhotonNoise At(double gain, double offset, double meanBrightness) =>
        new(gain, offset, Math.Sqrt(gain * Math.Max(gain, meanBrightness - offset)));

    /// <summary>The deviation at a brightness; in the dark, that of a tenth of a photon.</summary>
    public double SigmaAt(double brightness) => Math.Sqrt(Gain * Math.Max(0.1 * Gain, brightness - Offset));

    /// <summary>
    /// The Anscombe transform 2·√(photons + 3/8), scaled so that the noise is about <see cref="Typical"/> everywhere. Each cell's
    /// noise is multiplied by the slope of that curve at its brightness, so whatever the line gets wrong stays in the map.
    /// </summary>
    public (Raster Image, NoiseMap Map) Stabilize(Raster image, NoiseMap map, Work work)
    {
        Plane<float>[] planes = [.. image.AllocateLike().Planes];
        var even = new Raster(image.Size, image.Channels, image.Range, planes) { Hidden = image.Hidden };
        (double low, double level) = (image.Range.Low, image.Range.Level);
        var formula = new Anscombe(new(low + (Offset * level), Gain * level), new(low, Typical * level));
        PointFormula.Apply(image, even, _ => formula, work);

        float[] brightness = CellMeans.Brightness(image, work.Part(0)).Values;
        return (even, map.Select((noise, cell) =>
            noise * (Typical / Gain / Math.Sqrt((Math.Max(0, brightness[cell] - Offset) / Gain) + 0.375))));
    }

    /// <summary>
    /// Takes a filtered image that the caller still owns back to brightness. The mean of a square root is not the root
    /// of the mean, so a smoothed image needs the unbiased inverse (Mäkitalo and Foi), to the degree that it was smoothed.
    /// </summary>
    public void Restore(Raster input, Raster filtered, double smoothed, HotPixels? hot, Work work)
    {
        (double low, double level) = (filtered.Range.Low, filtered.Range.Level);
        var formula = new Inverse(new(low, Typical * level), new(low + (Offset * level), Gain * level), (float)smoothed);
        PointFormula.Apply(filtered, filtered, _ => formula, work);
        LightKeeper.Apply(input, filtered, (float)(low + (Offset * level)), hot, work.Part(0));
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
