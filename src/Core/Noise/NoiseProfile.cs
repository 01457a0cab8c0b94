using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Noise;

/// <summary>
/// The noise at one place: a spectrum for grey or luma, and for a colour image one that both chroma channels share.
/// </summary>
internal readonly record struct NoiseProfile(NoiseSpectrum Luma, NoiseSpectrum Chroma, bool IsColor)
{
    /// <summary>The numbers that it is stored as: luma's knots, then chroma's.</summary>
    public const int Length = 2 * NoiseSpectrum.Length;

    /// <summary>Below this many levels, a filter's arithmetic would underflow and there is nothing to remove.</summary>
    public const double Negligible = 1e-12;

    /// <summary>The deviation of a sample, pooled over the channels. It is the same in RGB and in opponent colours.</summary>
    public double Sigma
    {
        [MethodImpl(Jit.Inline)]
        get => Pooled.Sigma;
    }

    /// <summary>The spectrum of a sample, pooled likewise.</summary>
    public NoiseSpectrum Pooled
    {
        [MethodImpl(Jit.Inline)]
        get => IsColor ? new(Vector256.Sqrt(((Luma.Knots * Luma.Knots) + (Chroma.Knots * Chroma.Knots * 2)) / 3)) : Luma;
    }

    public bool IsNegligible => Sigma < Negligible;

    /// <summary>0 for white noise, and 1 once luma's finest octave is as weak as a camera leaves it.</summary>
    public double Correlation => Luma.Middle < Negligible ? 0 : Statistics.Ramp(Luma.Fine / Luma.Middle, 0.8, 0.4);

    /// <summary>Luma or grey for 0, and chroma for 1 or 2.</summary>
    public NoiseSpectrum this[int channel]
    {
        [MethodImpl(Jit.Inline)]
        get => channel == 0 ? Luma : Chroma;
    }

    public static NoiseProfile White(double sigma, int channels) =>
        new(NoiseSpectrum.White(sigma), NoiseSpectrum.White(channels == 3 ? sigma : 0), channels == 3);

    [MethodImpl(Jit.Inline)]
    public static NoiseProfile Read(ReadOnlySpan<float> values, bool isColor) =>
        new(NoiseSpectrum.Read(values), NoiseSpectrum.Read(values[NoiseSpectrum.Length..]), isColor);

    [MethodImpl(Jit.Inline)]
    public static NoiseProfile operator *(NoiseProfile a, double factor) => new(a.Luma * factor, a.Chroma * factor, a.IsColor);

    [MethodImpl(Jit.Inline)]
    public void Write(Span<float> values)
    {
        Luma.Knots.CopyTo(values);
        Chroma.Knots.CopyTo(values[NoiseSpectrum.Length..]);
    }

    /// <summary>The same with neither component under a share of the pooled noise, for a filter that divides by both.</summary>
    public NoiseProfile Balanced(float share)
    {
        Vector256<float> least = Pooled.Knots * share;
        return new(new(Vector256.Max(Luma.Knots, least)), IsColor ? new(Vector256.Max(Chroma.Knots, least)) : Chroma, IsColor);
    }
}
