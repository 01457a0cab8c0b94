namespace EdgeSmoothing.Noise;

/// <summary>Blocks spread evenly over an image, less those that cannot show its noise.</summary>
/// <param name="Unsaturated">The blocks that are not clipped at white. Photon noise is true to form at black.</param>
/// <param name="Darkest">The darkest sample, in levels.</param>
/// <param name="Contrast">The distance from the darkest sample to the brightest, in levels.</param>
internal sealed record BlockSurvey(
    IReadOnlyList<BlockReading> Blocks, IReadOnlyList<BlockReading> Unsaturated, double Darkest, double Contrast)
{
    /// <summary>Enough for an estimate within a few percent, and cheap beside any filter.</summary>
    private const int MaxBlocks = 2048;
    private const int MinSpacing = 4;
    private const int Batch = 64;

    /// <summary>Clipping hides noise. Blocks with more of it than this are dropped, unless few others would be left.</summary>
    private const float ClippedLimit = 0.03f;
    private const double LeastShareKept = 0.3;

    public IReadOnlyList<BlockReading> Unclipped => [.. Unsaturated.Where(block => block.Clipped <= ClippedLimit)];

    /// <summary>Null for an image that is smaller than a block.</summary>
    public static BlockSurvey? Take(Raster image, Work work)
    {
        if (image.Width < BlockReader.Size || image.Height < BlockReader.Size)
        {
            return null;
        }

        (float low, float high) = Samples.FiniteSpan(image.Planes);
        Extent[] corners = Corners(image.Size);
        var readings = new BlockReading?[corners.Length];
        Scheduler.For(work, (corners.Length + Batch - 1) / Batch, scratch =>
        {
            var reader = new BlockReader(image, low, high, scratch);
            return batch =>
            {
                for (int i = batch * Batch; i < Math.Min(corners.Length, (batch + 1) * Batch); i++)
                {
                    readings[i] = reader.Read(corners[i]);
                }
            };
        });

        BlockReading[] blocks = [.. readings.OfType<BlockReading>()];
        float limit = blocks.Length == 0
            ? 0
            : Math.Max(ClippedLimit, Statistics.Quantile(blocks.Select(block => block.Clipped).ToArray(), LeastShareKept));
        return new(
            [.. blocks.Where(block => block.Clipped <= limit)],
            [.. blocks.Where(block => block.Saturated <= ClippedLimit)],
            (low - image.Range.Low) / image.Range.Level,
            ((double)high - low) / image.Range.Level);
    }

    private static Extent[] Corners(Extent size)
    {
        int spanX = size.X - BlockReader.Size, spanY = size.Y - BlockReader.Size;
        int slices = Math.Min(size.Z, 16), perSlice = MaxBlocks / slices;
        double spacing = Math.Max(MinSpacing, Math.Sqrt((spanX + 1.0) * (spanY + 1.0) / perSlice));
        int columns = Math.Min(perSlice, (int)(spanX / spacing) + 1), rows = Math.Min(perSlice, (int)(spanY / spacing) + 1);
        return
        [
            .. from z in Enumerable.Range(0, slices)
               from y in Enumerable.Range(0, rows)
               from x in Enumerable.Range(0, columns)
               select new Extent(Spread(x, columns, spanX), Spread(y, rows, spanY), Spread(z, slices, size.Z - 1)),
        ];

        static int Spread(int index, int count, int span) => count == 1 ? span / 2 : (int)((long)index * span / (count - 1));
    }
}
