using System.Runtime.Intrinsics;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// Colour noise and grain come in blotches wider than a search window, so the result is filtered again at half and at quarter
/// size, and what changed is added back: all of it in chroma, and in luma as far as the noise is correlated. A large image goes
/// band by band, since whole reduced copies would take 5/8 of its memory.
/// </summary>
internal static class BlotchRemoval
{
    private const int BandPixels = 1 << 22;

    /// <summary>
    /// How many rows away a change can be felt: a pass reaches 6 pixels and an enlargement 1, at a half and at a quarter.
    /// It is rounded up to whole quarter-size pixels.
    /// </summary>
    private const int Halo = 44;

    /// <summary>A pass works against the noise at this frequency of its own image.</summary>
    private const double Frequency = 0.3;

    /// <summary>
    /// How much luma differences count, beside chroma's 1. While luma is left alone they only mark edges. Once it is filtered
    /// they must count for more, since the main pass has already taken most of its noise.
    /// </summary>
    private const double EdgeGain = 0.3, FilteredGain = 2;

    /// <summary>The share of the change to luma that is made when the noise is fully correlated.</summary>
    private const double MostLuma = 0.7;

    /// <summary>No ring or component counts for less than this share of the whole, which keeps the gains finite.</summary>
    private const double LeastShare = 0.3;

    private const double Cutoff = 1.6;

    /// <summary>Changes a raster that the caller still owns.</summary>
    public static void Apply(Raster image, NoiseMap noise, Work work) =>
        Apply(image, noise, Math.Max(8 * Halo, BandPixels / image.Width / image.Depth), work);

    public static void Apply(Raster image, NoiseMap noise, int bandRows, Work work)
    {
        // Every band is seen through a window of one height, which starts on a quarter-size pixel.
        int rows = (new TileGrid(image.Size, image.Size with { Y = bandRows }).TileSize.Y + 3) & ~3;
        int window = Math.Min(image.Height, rows + (2 * Halo) + (image.Height % 4));
        int Top(int start) => Math.Clamp(start - Halo, 0, image.Height - window);

        NlMeansPass halfPass = Pass(noise, 1, image.IsVolume), quarterPass = Pass(noise, 2, image.IsVolume);
        Raster half = HalfScale.Allocate(image, window), cleaned = half.AllocateLike();
        Raster next = rows < image.Height ? half.AllocateLike() : half;
        Raster quarter = HalfScale.Allocate(half, half.Height), cleanedQuarter = quarter.AllocateLike();
        HalfScale.Reduce(image, 0, half, work.Part(0));
        for (int start = 0; start < image.Height; start += rows)
        {
            int end = Math.Min(start + rows, image.Height);
            Work band = work.Part((double)(end - start) / image.Height);
            (halfPass with { Place = (1, Top(start) / 2) }).Run(half, cleaned, band.Part(0.75));
            HalfScale.Reduce(cleaned, 0, quarter, band.Part(0));
            (quarterPass with { Place = (2, Top(start) / 4) }).Run(quarter, cleanedQuarter, band.Part(0.2));
            HalfScale.AddChange(cleaned, quarter, cleanedQuarter, band.Part(0));

            // The next window overlaps this band, so it is read before the band changes.
            if (end < image.Height)
            {
                HalfScale.Reduce(image, Top(end), next, band.Part(0));
            }

            HalfScale.AddChange(image, start..end, Top(start), half, cleaned, band.Part(0.05));
            (half, next) = (next, half);
        }
    }

    private static NlMeansPass Pass(NoiseMap noise, int halvings, bool volume)
    {
        // Each halving leaves half the deviation, and the first is already in the gains.
        Vector256<float> ring = NoiseSpectrum.Place(Frequency / (1 << halvings));
        double pooled = Math.Max(noise.Typical.Pooled.At(ring), LeastShare * noise.Typical.Sigma);
        double Deviation(int channel) => Math.Max(noise.Typical[channel].At(ring), LeastShare * pooled) * 2 / (1 << halvings);
        double share = MostLuma * noise.Typical.Correlation;
        return new()
        {
            PatchRadius = 1,
            SearchRadius = volume ? 2 : 4,
            LumaGain = (EdgeGain + (share * FilteredGain)) / Deviation(0),
            ChromaGain = noise.IsColor ? 1 / Deviation(1) : 0,
            Level = noise.Surface([MethodImpl(Jit.Hot)] (cell) => MathF.Pow(cell.Pooled.At(ring) / (float)pooled, 2)),
            Cutoff = Cutoff,
            LumaShare = (float)share,
        };
    }
}
