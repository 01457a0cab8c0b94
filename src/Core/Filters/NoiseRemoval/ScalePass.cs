using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// Denoises one scale of an image: a sliding DCT by thresholds gives a first estimate, which groups of similar patches
/// then improve, or with no groups a second DCT step by Wiener's rule.
/// </summary>
/// <param name="Noise">The noise at this scale.</param>
/// <param name="Halvings">How often the image was halved since its map was made.</param>
internal sealed record ScalePass(NoiseMap Noise, IReadOnlyList<GroupPass> Groups, int Halvings = 0)
{
    /// <summary>Groups are so slow that a smaller share of margin counts for more than the cache.</summary>
    private static readonly Extent FlatTile = new(256, 256, 1), GroupTile = new(416, 416, 1), VolumeTile = new(112, 64, 32);

    /// <summary>
    /// Up to this many pixels, smaller tiles keep more threads busy; above it, larger ones waste less on margins.
    /// </summary>
    private const int SmallImage = 1 << 21;

    /// <summary>Samples of the input to mend before filtering.</summary>
    public HotPixels? Hot { get; init; }

    public Raster Run(Raster input, Work work)
    {
        Raster output = input.AllocateLike();
        var grid = TileGrid.InPairs(input.Size, input.IsVolume
            ? VolumeTile
            : input.Size.Count > SmallImage && Groups.Count > 0 ? GroupTile : FlatTile);
        CellSurface[] levels = RegionNoise.LevelsOf(Noise);
        Scheduler.ForEachTile(
            work, grid, scratch =>
                new ScaleWorker(this, levels, input, output, grid.TileSize, scratch, work.Cancellation).Process);
        Hot?.Mend(output, halved: false);
        return output;
    }
}
