using System.Numerics;

namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>Order 0 without a taper, from running sums: the cost does not depend on the window.</summary>
internal sealed unsafe class MeanEstimator(Block samples, Extent largest, Scratch scratch) : WindowEstimator(samples)
{
    private readonly SummedTable _table = new(scratch, samples.Channels, largest, samples.Halo);

    public override void Prepare(Tile region, Extent image)
    {
        FillOutside(region, image, 0);
        for (int channel = 0; channel < Samples.Channels; channel++)
        {
            _table.Build(channel, Samples, region.Size, channel);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Estimate(SectorWindow window, Tile region, Block target)
    {
        int width = Cpu.Pad(region.Width);
        for (int z = 0; z < region.Depth; z++)
        {
            for (int y = 0; y < region.Height; y++)
            {
                BoxSums boxes = _table.Boxes(y, z, width, window.Back, window.Ahead);
                for (int channel = 0; channel < Samples.Channels; channel++)
                {
                    float* row = target.Address(0, y, z, width) + (channel * target.ChannelStride);
                    for (nint x = 0; x < width; x += Vector<double>.Count)
                    {
                        BoxSums.Store(row + x, boxes.At(channel, x));
                    }
                }
            }
        }

        // All taps of a mean equal the pixel's own.
        for (int channel = 0; channel < Samples.Channels; channel++)
        {
            Rows.Multiply(target.Plane(channel), target.Plane(channel), target.Plane(IciRule.OwnTapPlane(target)));
        }
    }
}
