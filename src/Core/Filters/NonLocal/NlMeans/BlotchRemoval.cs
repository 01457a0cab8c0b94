namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// Colour noise comes in blotches wider than a search window, so chroma is filtered again at half and at quarter size, and
/// what changed is added back. A large image goes band by band, since whole reduced copies would take 5/8 of its memory.
/// </summary>
internal static class BlotchRemoval
{
    private const int BandPixels = 1 << 22;

    /// <summary>
    /// How many rows away a change can be felt: a pass reaches 6 pixels and an enlargement 1, at a half and at a quarter.
    /// It is rounded up to whole quarter-size pixels.
    /// </summary>
    private const int Halo = 44;

    /// <summary>Changes a raster that the caller still owns.</summary>
    public static void Apply(Raster image, double sigma, Work work) =>
        Apply(image, sigma, Math.Max(8 * Halo, BandPixels / image.Width / image.Depth), work);

    public static void Apply(Raster image, double sigma, int bandRows, Work work)
    {
        // Every band is seen through a window of one height, which starts on a quarter-size pixel.
        int rows = (new TileGrid(image.Size, image.Size with { Y = bandRows }).TileSize.Y + 3) & ~3;
        int window = Math.Min(image.Height, rows + (2 * Halo) + (image.Height % 4));
        int Top(int start) => Math.Clamp(start - Halo, 0, image.Height - window);

        Raster half = HalfScale.Allocate(image, window), cleaned = half.AllocateLike();
        Raster next = rows < image.Height ? half.AllocateLike() : half;
        Raster quarter = HalfScale.Allocate(half, half.Height), cleanedQuarter = quarter.AllocateLike();
        HalfScale.Reduce(image, 0, half, work.Part(0));
        for (int start = 0; start < image.Height; start += rows)
        {
            int end = Math.Min(start + rows, image.Height);
            Work band = work.Part((double)(end - start) / image.Height);
            Pass(sigma, image.IsVolume).Run(half, cleaned, band.Part(0.75));
            HalfScale.Reduce(cleaned, 0, quarter, band.Part(0));

            // Each halving leaves less than half the noise.
            Pass(sigma * 0.5, image.IsVolume).Run(quarter, cleanedQuarter, band.Part(0.2));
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

    private static NlMeansPass Pass(double sigma, bool volume) => new()
    {
        PatchRadius = 1,
        SearchRadius = volume ? 2 : 4,
        LumaGain = 0.3 / sigma,
        ChromaGain = 1 / sigma,
        Cutoff = 1.6,
        ChromaOnly = true,
    };
}
