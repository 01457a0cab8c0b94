namespace EdgeSmoothing.Noise;

/// <summary>
/// Turns the three measured bands into the noise to filter against, octave by octave. White noise is taken as measured.
/// Camera noise is not: it is read in flat areas, which a camera quietens more than the rest, and beyond the width of a
/// block it cannot be told from the picture at all. But a sensor's noise is about equal in luma and chroma, and the
/// camera's smoothing, which takes most from chroma, does not reach that far. So chroma follows from luma's coarse band.
/// </summary>
internal static class NoiseOctaves
{
    /// <summary>The usual ratios of the fine and the coarse band to the middle one, which is the most reliable.</summary>
    private const double LeastFine = 0.4, MostCoarse = 1.4;

    /// <summary>Multiply the fine, the middle and twice the coarse band of luma.</summary>
    private static readonly double[] LumaMargins = [2.2, 1.9, 1.45, 1.6];

    /// <summary>Multiply the coarse band of luma.</summary>
    private static readonly double[] ChromaShape = [0.6, 1.2, 1.8, 2.3, 2.3];

    /// <summary>One spectrum for grey; luma and then chroma for colour.</summary>
    public static OctaveSpectrum[] Of(NoiseProfile noise)
    {
        bool color = noise.Channels.Count == 3;
        NoiseSpectrum luma = noise.Luma;

        // JPEG wipes out the fine band, and picture leaks into the coarse one; far less so into chroma's.
        double fine = Math.Max(luma.Fine, LeastFine * luma.Middle), coarse = Math.Min(luma.Coarse, MostCoarse * luma.Middle);
        if (color)
        {
            coarse = Math.Max(coarse, double.Hypot(noise.Channels[1].Coarse, noise.Channels[2].Coarse) / Math.Sqrt(2));
        }

        OctaveSpectrum grey = Blend(
            luma.Sigma, LumaMargins.Zip([fine, luma.Middle, coarse, coarse], (margin, band) => margin * band));
        return color ? [grey, Blend(noise.Chroma.Sigma, ChromaShape.Select(ratio => ratio * coarse))] : [grey];

        OctaveSpectrum Blend(double white, IEnumerable<double> camera) =>
            new([.. camera.Select(sigma => white + (noise.Correlation * (sigma - white)))]);
    }
}
