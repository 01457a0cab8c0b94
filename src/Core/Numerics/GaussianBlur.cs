namespace EdgeSmoothing.Numerics;

/// <summary>
/// One thread's separable Gaussian on blocks, in two or three dimensions. It works a row at a time, so its
/// intermediate results stay in cache, and it serves any number of kernels up to the reach it was built for.
/// </summary>
internal sealed unsafe class GaussianBlur
{
    private readonly Extent _axes;
    private readonly Block? _slice;
    private readonly Block _row;

    /// <param name="size">The size of the blocks to be blurred.</param>
    /// <param name="halo">Their halo. An axis with no halo is not blurred, so a flat block is blurred in its plane.</param>
    public GaussianBlur(Scratch scratch, Extent size, Extent halo)
    {
        _axes = new(Math.Sign(halo.X), Math.Sign(halo.Y), Math.Sign(halo.Z));
        _slice = halo.Z > 0 ? new Block(scratch, 1, size with { Z = 1 }, halo with { Z = 0 }) : null;
        _row = new Block(scratch, 1, size with { Y = 1, Z = 1 }, new(halo.X, 0, 0));
    }

    /// <summary>
    /// Blurs a region of one channel into the same region of another channel or block. The source must be valid for the
    /// kernel's radius around it. The target's rows are also overwritten up to the next whole vector on either side.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Apply(GaussianKernel kernel, Block source, int channel, Block target, int targetChannel, Tile region)
    {
        var reach = new Extent(_axes.X * kernel.Radius, _axes.Y * kernel.Radius, _axes.Z * kernel.Radius);
        Tile written = region.InWholeVectors(), read = region.Grow(reach with { Y = 0, Z = 0 }).InWholeVectors();
        float* from = source.Corner(read, reach with { X = 0 }) + (channel * source.ChannelStride);
        float* to = target.Corner(written) + (targetChannel * target.ChannelStride);
        float* row = _row.Corner(read with { Y = 0, Z = 0, Height = 1, Depth = 1 });
        for (int z = 0; z < region.Depth; z++)
        {
            float* plane = from + (z * source.SliceStride);
            nint stride = source.RowStride;
            if (_slice is not null)
            {
                float* blurred = _slice.Corner(read with { Z = 0, Depth = 1 }, new(0, reach.Y, 0));
                for (int y = -reach.Y; y < region.Height + reach.Y; y++)
                {
                    kernel.Convolve(blurred + (y * _slice.RowStride), plane + (y * stride), source.SliceStride, read.Width);
                }

                plane = blurred;
                stride = _slice.RowStride;
            }

            for (int y = 0; y < region.Height; y++)
            {
                float* line = plane + (y * stride), result = to + (z * target.SliceStride) + (y * target.RowStride);
                if (reach.Y > 0)
                {
                    kernel.Convolve(row, line, stride, read.Width);
                    line = row;
                }

                if (reach.X > 0)
                {
                    kernel.Convolve(result, line + (written.X - read.X), 1, written.Width);
                }
                else
                {
                    new Span<float>(line, written.Width).CopyTo(new(result, written.Width));
                }
            }
        }
    }
}
