using System.Numerics;

namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>Estimates every pixel of a region from one window, which never uses a sample outside the frame.</summary>
internal abstract class WindowEstimator(Block samples)
{
    protected Block Samples { get; } = samples;

    public static WindowEstimator Create(
        LpaEstimator kind, LpaWindows windows, Block samples, Extent region, Scratch scratch, CancellationToken cancellation) =>
        kind == LpaEstimator.Median ? new MedianEstimator(samples, cancellation)
        : windows.AreBoxes ? new MeanEstimator(samples, region, scratch)
        : new PolynomialEstimator(samples, region, scratch);

    /// <summary>Called once the samples of a region are loaded.</summary>
    public virtual void Prepare(Tile region, Extent image)
    {
    }

    /// <summary>Writes the estimates, whose deviation and own tap are already there.</summary>
    public abstract void Estimate(SectorWindow window, Tile region, Block target);

    /// <summary>Replaces the mirrored part of the halo.</summary>
    [MethodImpl(Jit.Hot)]
    protected void FillOutside(Tile region, Extent image, float value)
    {
        Extent halo = Samples.Halo;
        int length = region.Width + (2 * halo.X), left = Math.Max(0, halo.X - region.X);
        int right = Math.Min(length, image.X - region.X + halo.X);
        for (int channel = 0; channel < Samples.Channels; channel++)
        {
            for (int z = -halo.Z; z < region.Depth + halo.Z; z++)
            {
                for (int y = -halo.Y; y < region.Height + halo.Y; y++)
                {
                    Span<float> row = Samples.Row(channel, -halo.X, y, z, length);
                    bool inside = (uint)(region.Y + y) < (uint)image.Y && (uint)(region.Z + z) < (uint)image.Z;
                    row[..(inside ? left : length)].Fill(value);
                    row[right..].Fill(value);
                }
            }
        }
    }
}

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
        int width = Simd.Pad(region.Width);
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

/// <summary>Equation (7) for any order and taper, one axis at a time; see <see cref="AxisKernel"/>.</summary>
internal sealed class PolynomialEstimator(Block samples, Extent largest, Scratch scratch) : WindowEstimator(samples)
{
    private readonly Block _slice = new(scratch, 1, largest with { Z = 1 }, samples.Halo with { Z = 0 });
    private readonly Block _line = new(scratch, 1, new(largest.X, 1, 1), new(samples.Halo.X, 0, 0));

    [MethodImpl(Jit.Hot)]
    public override void Estimate(SectorWindow window, Tile region, Block target)
    {
        int margin = Simd.Pad(Samples.Halo.X), area = Samples.RowStride * (region.Height + window.Back.Y + window.Ahead.Y);
        for (int channel = 0; channel < Samples.Channels; channel++)
        {
            for (int z = 0; z < region.Depth; z++)
            {
                AxisKernel kernel = window.Slices[region.Z + z];
                int depth = kernel.Parts[0].Length, span = area + ((depth - 1) * Samples.SliceStride);
                for (int degree = 0; degree <= Math.Min(window.Order, depth - 1); degree++)
                {
                    Span<float> source = Samples.Row(channel, -margin, -window.Back.Y, z - kernel.Back, span);
                    Taps.Apply(
                        _slice.Row(0, -margin, -window.Back.Y, 0, area), source, Samples.SliceStride, kernel.Parts[degree]);
                    for (int y = 0; y < region.Height; y++)
                    {
                        Span<float> row = target.Row(channel, 0, y, z, Simd.Pad(region.Width));
                        FitRow(window, region, y, window.Order - degree, row, add: degree > 0);
                    }
                }
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void FitRow(SectorWindow window, Tile region, int y, int order, Span<float> target, bool add)
    {
        // Columns between these two have the whole window inside the frame.
        int from = Math.Clamp(window.Back.X - region.X, 0, region.Width);
        int to = Math.Clamp(window.Columns.Length - window.Ahead.X - region.X, from, region.Width);
        int margin = Simd.Pad(Samples.Halo.X), stride = _slice.RowStride;
        AxisKernel kernel = window.Lines[region.Y + y];
        Span<float> line = _line.Row(0, -margin, 0, 0, stride), earlier = stackalloc float[region.Width - (to - from)];
        for (int degree = 0; degree <= order; degree++, add = true)
        {
            float[] taps = kernel.Parts[degree];
            Taps.Apply(line, _slice.Row(0, -margin, y - kernel.Back, 0, stride * taps.Length), stride, taps);
            target[..from].CopyTo(earlier);
            target[to..region.Width].CopyTo(earlier[from..]);
            if (to > from)
            {
                float[] whole = window.Columns[region.X + from].UpTo[order - degree];
                Taps.Apply(target, _line.Row(0, -window.Back.X, 0, 0, target.Length + whole.Length), 1, whole, add);
            }

            for (int i = 0; i < earlier.Length; i++)
            {
                int x = i < from ? i : to + i - from;
                AxisKernel cut = window.Columns[region.X + x];
                target[x] = (add ? earlier[i] : 0) + Rows.Dot(cut.UpTo[order - degree], line[(margin + x - cut.Back)..]);
            }
        }
    }
}
