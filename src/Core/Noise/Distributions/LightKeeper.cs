namespace EdgeSmoothing.Noise;

/// <summary>
/// Gives each area of a filtered image the light that it had, so that intensities can still be measured. The way back from the
/// Anscombe transform is exact only for pure counts and the true gain.
/// </summary>
internal static class LightKeeper
{
    /// <summary>Light is kept over about two cells either way. A volume has its slices to draw on as well.</summary>
    private static readonly Extent FlatReach = new(6, 6, 0), VolumeReach = new(2, 2, 6);

    /// <summary>
    /// An area that lost nearly all its light is not scaled by more than this, which would raise what noise is left.
    /// </summary>
    private const float MostFactor = 1.3f;

    /// <summary>
    /// Changes a raster that the caller still owns: first by a factor, and then by adding what is still missing.
    /// </summary>
    /// <param name="dark">The sample value of no light.</param>
    /// <param name="hot">Samples that were mended, whose light is not given back.</param>
    public static void Apply(Raster input, Raster filtered, float dark, HotPixels? hot, Work work)
    {
        Extent cells = NoiseMap.CellsOf(input.Size);
        float[] Light(Raster image, int channel) =>
            CellMeans.Of(image, channel, work, hot).Smoothed(input.IsVolume ? VolumeReach : FlatReach).Values;
        float[][] wanted = [.. Enumerable.Range(0, input.Channels).Select(channel => Light(input, channel))];

        Correct(new Ratio(dark), new Scale(dark));
        Correct(default(Missing), default(Add));

        void Correct<TCompare, TChange>(TCompare compare, TChange change)
            where TCompare : struct, IFormula
            where TChange : struct, IFormula => SurfaceRows.Apply(filtered, filtered, channel =>
            {
                var surface = new CellSurface(cells, Light(filtered, channel));
                Rows.Map(surface.Values, compare, wanted[channel], surface.Values);
                return (change, surface, surface);
            }, work);
    }

    private readonly struct Ratio(float dark) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T wanted, T present, T c)
            where T : struct, IVector<T>
        {
            T ratio = T.IfLess(T.Of(dark), present, (wanted - T.Of(dark)) / (present - T.Of(dark)), T.Of(1));
            return T.Min(T.Max(ratio, T.Of(1 / MostFactor)), T.Of(MostFactor));
        }
    }

    private readonly struct Scale(float dark) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T ratio, T c)
            where T : struct, IVector<T> => T.MultiplyAdd(sample - T.Of(dark), ratio - T.Of(1), sample);
    }

    private readonly struct Missing : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T wanted, T present, T c)
            where T : struct, IVector<T> => wanted - present;
    }

    private readonly struct Add : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T missing, T c)
            where T : struct, IVector<T> => sample + missing;
    }
}
