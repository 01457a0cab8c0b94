namespace EdgeSmoothing.Tiling;

/// <summary>One slice of one channel of a <see cref="Block"/> that has no halo.</summary>
internal readonly unsafe struct PlaneView(Block block, int channel, int z)
{
    public int Stride => block.RowStride;

    /// <summary>Every row, padding included, as one run.</summary>
    public Span<float> Samples => block.Row(channel, 0, 0, z, block.SliceStride);

    [MethodImpl(Jit.Inline)]
    public Span<float> Row(int y, int length) => block.Row(channel, 0, y, z, length);

    /// <summary>The address of a rectangle's first sample, after checking that all of it lies inside the block.</summary>
    [MethodImpl(Jit.Inline)]
    public float* Address(int x, int y, int width, int height) =>
        block.Address(x, y, z, ((height - 1) * Stride) + width) + ((nint)channel * block.ChannelStride);
}
