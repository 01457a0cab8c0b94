namespace EdgeSmoothing.Tiling;

/// <summary>
/// The rasters of a chain of passes. However long the chain, two buffers take turns and the input is never written.
/// </summary>
internal sealed class RasterRelay(Raster input)
{
    private Raster? _written;
    private Raster? _free;

    /// <summary>What the last pass wrote, or the input before the first.</summary>
    public Raster Latest => _written ?? input;

    /// <summary>Begins a pass, which must fill the whole target.</summary>
    public (Raster Source, Raster Target) Next()
    {
        (Raster source, Raster target) = (Latest, _free ?? input.AllocateLike());
        (_free, _written) = (_written, target);
        return (source, target);
    }
}
