namespace EdgeSmoothing.Noise;

/// <summary>An image's noise: a spectrum for grey, or one for each opponent colour channel, luma first.</summary>
internal sealed record NoiseProfile(IReadOnlyList<NoiseSpectrum> Channels)
{
    /// <summary>Below this many levels, a filter's arithmetic would underflow and there is nothing to remove.</summary>
    private const double Negligible = 1e-12;

    /// <summary>The deviation of a sample, pooled over the channels. It is the same in RGB and in opponent colours.</summary>
    public double Sigma => Statistics.Pool(Channels.Select(channel => channel.Sigma));

    public bool IsNegligible => Sigma < Negligible;

    /// <summary>The luma noise to filter against: at least a tenth of the pooled level, so that it is never 0 alone.</summary>
    public NoiseSpectrum Luma => NoiseSpectrum.Combine(Channels[0], NoiseSpectrum.White(Sigma / 10), Math.Max);

    /// <summary>
    /// The chroma noise to filter against: both channels pooled, and at least half the luma's. JPEG flattens chroma in
    /// just the quiet blocks where noise is measured, and leaves it everywhere else.
    /// </summary>
    public NoiseSpectrum Chroma => NoiseSpectrum.Combine(
        NoiseSpectrum.Combine(Channels[1], Channels[2], (a, b) => Math.Sqrt(((a * a) + (b * b)) / 2)), Luma * 0.5, Math.Max);

    /// <summary>0 for white noise, and 1 once the finest octave is as weak as a camera leaves it.</summary>
    public double Correlation => IsNegligible ? 0 : Statistics.Ramp(Luma.Fine / Luma.Middle, 0.8, 0.4);

    public static NoiseProfile White(double sigma, int channels) =>
        new([.. Enumerable.Repeat(NoiseSpectrum.White(sigma), channels)]);

    public NoiseProfile Times(double factor) => new([.. Channels.Select(channel => channel * factor)]);
}
