namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>Equation (7) for any order and taper, one axis at a time; see <see cref="AxisKernel"/>.</summary>
internal sealed class PolynomialEstimator(Block samples, Extent largest, Scratch scratch) : WindowEstimator(samples)
{
    private readonly Block _slice = new(scratch, 1, largest with { Z = 1 }, samples.Halo with { Z = 0 });
    private readonly Block _line = new(scratch, 1, new(largest.X, 1, 1), new(samples.Halo.X, 0, 0));

    [MethodImpl(Jit.Hot)]
    public override void Estimate(SectorWindow window, Tile region, Block target)
    {
        int margin = Cpu.Pad(Samples.Halo.X), area = Samples.RowStride * (region.Height + window.Back.Y + window.Ahead.Y);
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
                        Span<float> row = target.Row(channel, 0, y, z, Cpu.Pad(region.Width));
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
        int margin = Cpu.Pad(Samples.Halo.X), stride = _slice.RowStride;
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
