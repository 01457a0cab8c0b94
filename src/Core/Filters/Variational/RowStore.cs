namespace EdgeSmoothing.Filters.Variational;

/// <summary>
/// The unknowns of a solver that couples the whole image. Row y of every plane and slice lies together, which is the order
/// that a <see cref="Wavefront"/> visits. Rows are aligned, and padded with zeros by at least a vector on either side.
/// </summary>
internal sealed unsafe class RowStore : IDisposable
{
    private readonly int _planes;
    private readonly MemoryBlock _block;
    private float* _memory;

    /// <summary>The planes begin as zeros.</summary>
    public RowStore(Extent size, int planes)
    {
        (Size, _planes) = (size, planes);
        Width = Cpu.Pad(size.X);
        PlaneStride = Width + Cpu.MaxLanes;
        SliceStride = PlaneStride * planes;
        RowStride = SliceStride * size.Z;
        nint rest = RowStride * size.Y, head = Cpu.MaxLanes + SliceStride;
        _block = PlaneMemory.TakeOwn(checked((head + rest) * sizeof(float)));
        _memory = (float*)_block.Start;
    }

    public Extent Size { get; }

    /// <summary>The image's width in whole vectors.</summary>
    public int Width { get; }

    public nint PlaneStride { get; }

    public nint SliceStride { get; }

    public nint RowStride { get; }

    public long RowBytes => (long)RowStride * sizeof(float);

    /// <summary>A row of zeros for every plane: what lies beyond the border.</summary>
    public float* Zeros => _memory + Cpu.MaxLanes;

    [MethodImpl(Jit.Inline)]
    public float* Address(int plane, int y, int z = 0) =>
        (uint)plane < (uint)_planes && (uint)y < (uint)Size.Y && (uint)z < (uint)Size.Z && _memory is not null
            ? Zeros + (y * RowStride) + ((z + 1) * SliceStride) + (plane * PlaneStride)
            : throw new ArgumentOutOfRangeException(nameof(plane));

    [MethodImpl(Jit.Inline)]
    public Span<float> Row(int plane, int y, int z = 0) => new(Address(plane, y, z), Size.X);

    /// <summary>Reads a raster's channels, in levels, into the planes from <paramref name="firstPlane"/> on.</summary>
    public void Load(int firstPlane, Raster source, Work work) => Scheduler.ForEachRow(work, Size, (y, z) =>
    {
        for (int channel = 0; channel < source.Channels; channel++)
        {
            Levels.FromSamples(Row(firstPlane + channel, y, z), source.Row(channel, y, z), source.Range);
        }
    });

    /// <summary>
    /// Fills a flat block with a tile of the planes from <paramref name="firstPlane"/> on, mirrored at the borders.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void CopyTo(Block block, int firstPlane, Tile tile)
    {
        for (int channel = 0; channel < block.Channels; channel++)
        {
            for (int y = -block.Halo.Y; y < tile.Height + block.Halo.Y; y++)
            {
                Border.CopyRow(
                    Row(firstPlane + channel, Border.Mirror(tile.Y + y, Size.Y), tile.Z),
                    tile.X - block.Halo.X,
                    block.Row(channel, -block.Halo.X, y, 0, tile.Width + (2 * block.Halo.X)));
            }
        }
    }

    /// <summary>A row that is 1 in the columns of the image that pass a test, and 0 in the others and in the padding.</summary>
    public float* Mask(Scratch scratch, Func<int, bool> test)
    {
        FloatBuffer mask = scratch.Floats(Width);
        for (int x = 0; x < Size.X; x++)
        {
            mask.Span[x] = test(x) ? 1 : 0;
        }

        return mask.Address(0, Width);
    }

    public void Dispose()
    {
        _block.Dispose();
        _memory = null;
    }
}
