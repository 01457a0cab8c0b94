namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// Gives a denoised image the low frequencies of one that was denoised at half size, where a block spans twice as much.
/// The coarse image's own finest detail rings, so it is blurred away first.
/// </summary>
internal sealed class ScaleBlend(Raster own, Raster coarse, Raster target, float share, Extent size, Scratch scratch)
{
    /// <summary>Long rows, for one pass with next to no halo.</summary>
    private static readonly Extent TileLimit = new(512, 32, 1);

    /// <summary>The side taps of that blur.</summary>
    private const float SideTap = 0.2f;

    private readonly Block _change = new(scratch, own.Channels, size, new(1, 1, 0));
    private readonly Block _other = new(scratch, own.Channels, size, new(1, 1, 0));

    /// <summary>Changes <paramref name="fine"/> and overwrites <paramref name="spare"/>, which has the coarse size.</summary>
    /// <param name="share">How much of the difference is taken over.</param>
    public static void Apply(Raster fine, Raster coarse, float share, Raster spare, Work work)
    {
        Raster own = HalfScale.Reduce(fine, work.Part(0.3));
        var grid = new TileGrid(own.Size, TileLimit);
        Scheduler.ForEachTile(work.Part(0.3), grid, scratch =>
            new ScaleBlend(own, coarse, spare, share, grid.TileSize, scratch).Process);
        HalfScale.AddChange(fine, own, spare, work.Part(0.4));
    }

    public void Process(Tile tile)
    {
        _change.Load(coarse, tile);
        _other.Load(own, tile);
        for (int c = 0; c < own.Channels; c++)
        {
            Span<float> change = _change.Plane(c);
            Rows.AddScaled(change, change, _other.Plane(c), -1);
            Rows.Scale(change, change, share);
            _change.Blur(c, SideTap, change, _other);
        }

        _change.StoreChange(own, target, tile);
    }
}
