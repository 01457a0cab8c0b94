namespace EdgeSmoothing.Filters;

/// <summary>
/// How strongly the busy parts of an image oscillate. A block's deviation counts by the share of its variation that
/// comes back along a row or column: nearly all for stripes and noise, and none for an edge or a ramp.
/// </summary>
internal static class TextureContrast
{
    private const int BlockSide = 8;

    /// <summary>Larger images are sampled. A median needs fewer blocks than a high quantile.</summary>
    private const int MostBlocks = 16384, FewBlocks = 1024;

    /// <summary>Texture often covers only part of a picture, so the measure is that of its busiest tenth.</summary>
    private const double Share = 0.9;

    /// <summary>
    /// How much of a smoother's default contrast suits a picture: the share of black to white that it spans, since the whole
    /// would flatten a dim one. It is 0 for nothing but ramps and straight edges, where there is nothing to remove.
    /// </summary>
    public static double ShareOfDefault(Raster input, FilterContext context)
    {
        var grid = new TileGrid(input.Size, new(BlockSide, BlockSide, 1));
        bool isPlain = !Enumerable.Range(0, Math.Min(grid.Count, MostBlocks)).Any(i => Sample(input, grid, i, MostBlocks) > 0);
        context.IdleReason = isPlain ? "no texture was found in it. To smooth it, give the filter's settings" : null;
        return isPlain ? 0 : Samples.ShareSpanned(input, context.Work.Part(0));
    }

    /// <summary>A deviation in levels, as the root mean square over the channels.</summary>
    public static double Measure(Raster input, Work work) => Quantile(input, Share, MostBlocks, work);

    /// <summary>
    /// The same of the median block, and as the root of the sum over the channels: what covers most of a picture.
    /// </summary>
    public static double Pervasive(Raster input, Work work) => Math.Sqrt(input.Channels) * Quantile(input, 0.5, FewBlocks, work);

    private static double Quantile(Raster input, double share, int most, Work work)
    {
        var grid = new TileGrid(input.Size, new(BlockSide, BlockSide, 1));
        var contrasts = new float[Math.Min(grid.Count, most)];
        Scheduler.For(work, contrasts.Length, _ => i => contrasts[i] = Sample(input, grid, i, most));
        float[] visible = [.. contrasts.Where(float.IsFinite)];
        return visible.Length == 0 ? 0 : Statistics.Quantile(visible, share);
    }

    /// <summary>
    /// The contrast of one block from each run of them, or NaN if it has hidden pixels. Its place in the run steps by the golden
    /// ratio, so that the sample cannot line up in columns.
    /// </summary>
    private static float Sample(Raster input, TileGrid grid, int run, int runs)
    {
        const double Golden = 0.6180339887;
        Tile block = grid[grid.Count <= runs ? run : (int)((run + (run * Golden % 1)) * grid.Count / runs)];
        return input.AnyPixel(block, hidden: true) ? float.NaN : Contrast(input, block);
    }

    [MethodImpl(Jit.Hot)]
    private static float Contrast(Raster input, Tile block)
    {
        double variance = 0, travelled = 0, net = 0, count = block.Width * block.Height;
        for (int channel = 0; channel < input.Channels; channel++)
        {
            ReadOnlySpan<float> samples = input.Plane(channel, block.Z).Span.Slice((block.Y * input.Width) + block.X);
            double sum = 0, squares = 0;
            for (int y = 0; y < block.Height; y++)
            {
                for (int x = 0, at = y * input.Width; x < block.Width; x++, at++)
                {
                    double sample = samples[at], offset = sample - samples[0];
                    (sum, squares) = (sum + offset, squares + (offset * offset));
                    travelled += (x > 0 ? Math.Abs(sample - samples[at - 1]) : 0)
                        + (y > 0 ? Math.Abs(sample - samples[at - input.Width]) : 0);
                    net += (x == block.Width - 1 ? Math.Abs(sample - samples[at - x]) : 0)
                        + (y == block.Height - 1 ? Math.Abs(sample - samples[x]) : 0);
                }
            }

            variance += Math.Max(0, squares - (sum * sum / count)) / count / input.Channels;
        }

        return travelled <= net ? 0 : (float)(Math.Sqrt(variance) * (1 - (net / travelled)) / input.Range.Level);
    }
}
