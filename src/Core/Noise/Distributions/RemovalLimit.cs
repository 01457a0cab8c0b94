namespace EdgeSmoothing.Noise;

/// <summary>
/// What a filter removes cannot all be noise if it is stronger than the noise. Of a removed r with the local mean square m, at
/// most σ² goes with the noise, so the error is least if only the share σ²/m of it stays removed. This saves print and texture
/// where the map is too high for them.
/// </summary>
internal static class RemovalLimit
{
    private static readonly Extent Reach = new(1, 1, 2);

    /// <summary>Puts the excess back into a filtered image that the caller still owns.</summary>
    /// <param name="sigmas">The noise that the samples show, in levels.</param>
    /// <param name="factor">How many times that may be removed.</param>
    /// <param name="hot">Samples that were mended, and stay so.</param>
    [MethodImpl(Jit.Hot)]
    public static void Apply(Raster input, Raster filtered, CellSurface sigmas, double factor, HotPixels? hot, Work work)
    {
        var sums = new float[sigmas.Values.Length];
        for (int channel = 0; channel < input.Channels; channel++)
        {
            Rows.AddScaled(sums, sums, CellMeans.OfRemoved(input, filtered, channel, hot, work).Values, 1f / input.Channels);
        }

        float[] shares = new CellSurface(sigmas.Cells, sums).Smoothed(Reach).Values;
        Rows.Multiply(sums, sigmas.Values, sigmas.Values);
        Rows.Map(
            shares, new Excess((float)(factor * factor)), shares, new CellSurface(sigmas.Cells, sums).Smoothed(Reach).Values);
        if (!shares.AsSpan().ContainsAnyExcept(0))
        {
            return;
        }

        Scheduler.ForEachRow(work, input.Size,
        scratch =>
        {
            var rows = new SurfaceRows(new(sigmas.Cells, shares), input.Width, scratch);
            return [MethodImpl(Jit.Hot)] (y, z) =>
            {
                Span<float> share = rows.Read(y, z);
                hot?.Clear(share, y, z);
                for (int c = 0; c < input.Channels; c++)
                {
                    Rows.Map(filtered.Row(c, y, z), default(PutBack), filtered.Row(c, y, z), input.Row(c, y, z), share);
                }
            };
        });
    }

    /// <summary>1 − σ²/m where m is the greater, and otherwise 0.</summary>
    private readonly struct Excess(float factor) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T removed, T variance, T c)
            where T : struct, IVector<T> =>
            T.IfLess(variance * T.Of(factor), removed, T.Of(1) - (variance * T.Of(factor) / removed), T.Of(0));
    }

    private readonly struct PutBack : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T filtered, T input, T share)
            where T : struct, IVector<T> => T.MultiplyAdd(input - filtered, share, filtered);
    }
}
