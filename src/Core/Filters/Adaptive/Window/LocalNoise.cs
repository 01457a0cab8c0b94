using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// The local noise model, equation (11): the robust deviation of luma's pseudo-residuals in a block around each pixel,
/// and at least the global noise. Blocks overlap so much that it is measured on a grid and interpolated.
/// </summary>
internal static class LocalNoise
{
    /// <summary>The paper's 31×31 block, and a cube of about as many samples.</summary>
    private const int FlatRadius = 15, VolumeRadius = 5;

    private const int FlatStep = 8, VolumeStep = 4;

    /// <summary>
    /// The deviation at each pixel, times <paramref name="strength"/>, in units of <paramref name="global"/> levels.
    /// </summary>
    public static Raster Measure(Raster input, double global, double strength, Work work)
    {
        Raster result = Planes.Allocate(input.Size);
        double factor = strength / (Statistics.MedianDeviation * Math.Sqrt(input.Channels) * input.Range.Level * global);
        Scheduler.ForEachRow(work.Part(0.3), input.Size, (y, z) => WriteResiduals(input, y, z, factor, result.Row(0, y, z)));

        int step = input.IsVolume ? VolumeStep : FlatStep;
        Extent reach = Extent.Radius(input.IsVolume ? VolumeRadius : FlatRadius, input.IsVolume);
        int Nodes(int length) => ((length + step - 2) / step) + 1;
        Raster grid = Planes.Allocate(new(Nodes(input.Width), Nodes(input.Height), Nodes(input.Depth)));
        Scheduler.For(work.Part(0.6), grid.Height * grid.Depth, scratch =>
        {
            FloatBuffer block = scratch.Floats(reach.Window.Count);
            return row =>
            {
                (int z, int y) = Math.DivRem(row, grid.Height);
                for (int x = 0; x < grid.Width; x++)
                {
                    grid.Row(0, y, z)[x] =
                        Math.Max(1, BlockMedian(result, new(x * step, y * step, z * step), reach, block.Span));
                }
            };
        });

        Scheduler.ForEachRow(work.Part(0.1), input.Size, scratch =>
        {
            FloatBuffer nodes = scratch.Floats(grid.Width + 1);
            return (y, z) => Interpolate(grid, step, y, z, nodes.Span, result.Row(0, y, z));
        });
        return result;
    }

    /// <summary>Residuals sum to almost 0 over a block, so the median of their size is their median deviation.</summary>
    [MethodImpl(Jit.Hot)]
    private static void WriteResiduals(Raster input, int y, int z, double factor, Span<float> row)
    {
        for (int x = 0; x < row.Length; x++)
        {
            double sum = 0;
            for (int channel = 0; channel < input.Channels; channel++)
            {
                sum += ResidualNoise.PseudoResidual(input, channel, x, y, z);
            }

            row[x] = (float)Math.Abs(sum * factor);
        }
    }

    [MethodImpl(Jit.Hot)]
    private static float BlockMedian(Raster residuals, Extent centre, Extent reach, Span<float> block)
    {
        int count = 0, left = Math.Max(0, centre.X - reach.X), right = Math.Min(residuals.Width, centre.X + reach.X + 1);
        for (int z = Math.Max(0, centre.Z - reach.Z); z <= Math.Min(residuals.Depth - 1, centre.Z + reach.Z); z++)
        {
            for (int y = Math.Max(0, centre.Y - reach.Y); y <= Math.Min(residuals.Height - 1, centre.Y + reach.Y); y++)
            {
                foreach (float residual in residuals.Row(0, y, z)[left..right])
                {
                    block[count] = residual;
                    count += float.IsFinite(residual) ? 1 : 0;
                }
            }
        }

        return Statistics.Median(block[..count]);
    }

    [MethodImpl(Jit.Hot)]
    private static void Interpolate(Raster grid, int step, int y, int z, Span<float> nodes, Span<float> row)
    {
        float down = (float)(y % step) / step, deep = (float)(z % step) / step;
        nodes.Clear();
        for (int corner = 0; corner < 4; corner++)
        {
            (int dz, int dy) = Math.DivRem(corner, 2);
            Span<float> source =
                grid.Row(0, Math.Min((y / step) + dy, grid.Height - 1), Math.Min((z / step) + dz, grid.Depth - 1));
            Rows.AddScaled(nodes[..grid.Width], nodes, source, (dy == 0 ? 1 - down : down) * (dz == 0 ? 1 - deep : deep));
        }

        for (int x = 0; x < row.Length; x++)
        {
            (int node, int offset) = Math.DivRem(x, step);
            row[x] = nodes[node] + ((nodes[node + 1] - nodes[node]) * offset / step);
        }
    }
}
