namespace EdgeSmoothing.Tiling;

/// <summary>
/// Scratch planes that hold a tile and its halo, so that kernels have no border branches. Coordinates count from
/// the tile's first pixel and are negative in the halo. Column 0 of every row is aligned for the widest vector.
/// </summary>
internal sealed unsafe class Block
{
    private readonly FloatBuffer _buffer;
    private readonly int _origin;

    public Block(Scratch scratch, int channels, Extent size, Extent halo)
    {
        Channels = channels;
        Halo = halo;
        int margin = Cpu.Pad(halo.X);
        RowStride = Cpu.Pad(size.X + halo.X) + margin;
        SliceStride = checked(RowStride * (size.Y + (2 * halo.Y)));
        ChannelStride = checked(SliceStride * (size.Z + (2 * halo.Z)));

        // A spare row at either end lets a kernel round its range outwards to whole vectors.
        _origin = (halo.Z * SliceStride) + ((halo.Y + 1) * RowStride) + margin;
        _buffer = scratch.Floats(((long)ChannelStride * channels) + (2 * RowStride));
    }

    public int Channels { get; }

    public Extent Halo { get; }

    public int RowStride { get; }

    public int SliceStride { get; }

    public int ChannelStride { get; }

    /// <summary>How many samples apart in memory two pixels at this offset are.</summary>
    public int Distance(Extent offset) => (offset.Z * SliceStride) + (offset.Y * RowStride) + offset.X;

    public void Clear() => _buffer.Span.Clear();

    [MethodImpl(Jit.Inline)]
    public Span<float> Row(int channel, int x, int y, int z, int length) => _buffer.Span.Slice(Offset(channel, x, y, z), length);

    /// <summary>
    /// One channel with its halo as a flat run, moved by <paramref name="shift"/> samples (at most one row). A formula
    /// applied to whole runs is right wherever its inputs were; each neighbour it reads costs one pixel of halo.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public Span<float> Plane(int channel, int shift = 0) =>
        _buffer.Span.Slice(RowStride + (channel * ChannelStride) + shift, ChannelStride);

    /// <summary>The address of a row in channel 0, checked for <paramref name="length"/> samples in every channel.</summary>
    [MethodImpl(Jit.Inline)]
    public float* Address(int x, int y, int z, int length) =>
        _buffer.Address(Offset(0, x, y, z), ((Channels - 1) * ChannelStride) + length);

    /// <summary>
    /// Blurs a channel along rows and columns with the taps (side, 1 − 2·side, side). The target may be the channel
    /// itself. <paramref name="spare"/> is overwritten, and has this block's shape.
    /// </summary>
    public void Blur(int channel, float side, Span<float> target, Block spare)
    {
        float centre = 1 - (2 * side);
        Rows.Mix(spare.Plane(0), Plane(channel, -1), side, Plane(channel), centre, Plane(channel, 1), side);
        Rows.Mix(target, spare.Plane(0, -RowStride), side, spare.Plane(0), centre, spare.Plane(0, RowStride), side);
    }

    [MethodImpl(Jit.Inline)]
    private int Offset(int channel, int x, int y, int z) =>
        _origin + (channel * ChannelStride) + (z * SliceStride) + (y * RowStride) + x;
}
