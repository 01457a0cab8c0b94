namespace EdgeSmoothing.Noise;

/// <summary>
/// The noise of a magnitude image, |x + σ·(n₁ + i·n₂)|. Its mean m and its variance ξ·σ² satisfy m² + ξ·σ² = x² + 2σ², where
/// ξ runs from 2 − π/2 in air to 1 in bright tissue (Koay and Basser). So air reads 1.25·σ, with only 0.655·σ of noise.
/// </summary>
internal static class RicianNoise
{
    /// <summary>The mean of air, in deviations: √(π/2).</summary>
    public const float AirMean = 1.2533141f;

    /// <summary>Takes each sample of a filtered image that the caller still owns for m, and replaces it by x.</summary>
    public static void RemoveBias(Raster filtered, CellSurface sigmas, float share, Work work)
    {
        var formula = new Unbias((float)filtered.Range.Level, share);
        SurfaceRows.Apply(filtered, filtered, _ => (formula, sigmas, sigmas), work);
    }

    /// <summary>ξ from q = (π/2)·σ²/m², by a polynomial that is exact at both ends and within 0.003 between them.</summary>
    [MethodImpl(Jit.Inline)]
    public static T VarianceShare<T>(T q)
        where T : struct, IVector<T>
    {
        T bend = T.MultiplyAdd(q, T.MultiplyAdd(q, T.Of(-0.6104382f), T.Of(1.044054f)), T.Of(-0.310976f));
        return T.SubtractProduct(q, T.MultiplyAdd(T.Of(1) - q, bend, T.Of((MathF.PI / 2) - 1)), T.Of(1));
    }

    /// <summary>x = m·√(1 − (2 − ξ)·σ²/m²), and 0 where m is no more than air has.</summary>
    private readonly struct Unbias(float level, float share) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T mean, T sigma, T c)
            where T : struct, IVector<T>
        {
            T air = sigma * T.Of(AirMean * level), one = T.Of(1);
            T ratio = T.IfLess(air, mean, air / mean, one), q = ratio * ratio;
            T kept = T.SubtractProduct(T.Of(2) - VarianceShare(q), q * T.Of(2 / MathF.PI), one);
            T signal = T.IfLess(air, mean, mean * T.Sqrt(T.Max(kept, T.Of(0))), T.Of(0));
            return T.MultiplyAdd(signal - mean, T.Of(share), mean);
        }
    }
}
