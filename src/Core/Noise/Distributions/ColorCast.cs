namespace EdgeSmoothing.Noise;

/// <summary>
/// A camera's noise averages out in light, but the file holds it after clipping at black and after a tone curve. So the mean
/// of a noisy shadow is too dark, that of the deepest too bright, and each channel by its own amount. With u the filtered
/// value above black, s² the variance that was removed around it, and a tone curve of light^(1/2.2), the true value is
/// <code>
/// x = √(u² + 1.2·s²)·k^(1/2.2),   k = t / (t·Φ(t) + φ(t)),   where Φ(−t) is the share of samples at black
/// </code>
/// The root is the mean of u^2.2 to second order, and k takes the mean of a clipped Gaussian back to its centre.
/// </summary>
internal static class ColorCast
{
    private const float Gamma = 2.2f;

    /// <summary>
    /// k applies in full to values under so many s, and not at all above the second: they were not the clipped ones.
    /// </summary>
    private const float Deep = 1.2f, Shallow = 2.5f;

    /// <summary>
    /// Under so many s the second order is too much, since clipping has cut the noise short, and it fades to 0.
    /// </summary>
    private const float Trusted = 2;

    /// <summary>k falls steeply as the share nears a half, so chance in that share would show as blotches.</summary>
    private static readonly Extent Reach = new(1, 1, 0), ShareReach = new(5, 5, 0);

    /// <summary>Corrects a filtered image that the caller still owns. Where nothing was removed, nothing changes.</summary>
    /// <param name="share">How much of the correction is made.</param>
    public static void Undo(Raster input, Raster filtered, float share, HotPixels? hot, Work work)
    {
        (float black, float level) = ((float)input.Range.Low, (float)input.Range.Level);
        SurfaceRows.Apply(filtered, filtered, channel => (
            new Correct(black, level, share),
            CellMeans.OfRemoved(input, filtered, channel, hot, work).Smoothed(Reach),
            CellMeans.Of(new IsBlack(black), input, input, channel, work).Smoothed(ShareReach).Select(Unclipping)), work);
    }

    /// <summary>k^(1/2.2) for a share of black samples p. With q = 2p, k is 1 − q^1.48·(0.31 + 0.69·q²) to within 0.02.</summary>
    [MethodImpl(Jit.Hot)]
    private static float Unclipping(float share)
    {
        float q = Math.Min(1, 2 * share);
        return q == 0 ? 1 : MathF.Pow(Math.Max(0, 1 - (MathF.Pow(q, 1.48f) * (0.31f + (0.69f * q * q)))), 1 / Gamma);
    }

    private readonly struct IsBlack(float black) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T b, T c)
            where T : struct, IVector<T> => T.IfLess(T.Of(black), sample, T.Of(0), T.Of(1));
    }

    private readonly struct Correct(float black, float level, float share) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T variance, T unclipping)
            where T : struct, IVector<T>
        {
            T zero = T.Of(0), one = T.Of(1), u = T.Max((sample - T.Of(black)) / T.Of(level), zero);
            T depth = u / T.Sqrt(variance + T.Of(1e-20f));
            T clipped = T.Min(T.Max((T.Of(Shallow) - depth) * T.Of(1 / (Shallow - Deep)), zero), one);
            T trust = T.Min(depth * T.Of(1 / Trusted), one);
            T x = T.Sqrt(T.MultiplyAdd(u, u, variance * trust * T.Of(Gamma - 1))) * T.MultiplyAdd(clipped, unclipping - one, one);
            return T.MultiplyAdd(x - u, T.Of(share * level), sample);
        }
    }
}
