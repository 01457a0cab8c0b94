namespace EdgeSmoothing.Codecs;

/// <summary>
/// Finds the lowest standard quality that quantises every channel, on the whole, at least as finely as a file does.
/// </summary>
internal static class JpegQuality
{
    /// <summary>The sums of the standard quantisation tables, which are quality 50.</summary>
    private const double StandardLuma = 3688, StandardChroma = 5505;

    /// <summary>
    /// An error in chroma reaches RGB up to this much larger, so a file coded in RGB or CMYK needs finer steps.
    /// </summary>
    private const double ChromaGain = 1.772;

    public static int Estimate(JpegStructure jpeg)
    {
        Dictionary<int, long> sums = TableSums(jpeg.Segments);
        double quality = jpeg.Frame.Components.Select((component, channel) =>
        {
            long sum = sums.GetValueOrDefault(component.Table, 64);
            double percent =
                100 * sum / (channel == 0 ? StandardLuma : jpeg.IsYCbCr ? StandardChroma : StandardChroma * ChromaGain);
            return sum <= 64 ? 100 : percent <= 100 ? 100 - (percent / 2) : 5000 / percent;
        }).Max();

        // Rounding the tables' entries moves the estimate by up to a tenth.
        return (int)Math.Clamp(Math.Ceiling(quality - 0.15), 1, 100);
    }

    private static Dictionary<int, long> TableSums(IEnumerable<JpegSegment> segments)
    {
        var sums = new Dictionary<int, long>();
        foreach (byte[] data in segments.Where(segment => segment.Marker == JpegSegment.QuantizationTables)
            .Select(segment => segment.Data))
        {
            for (int at = 0, size; at < data.Length; at += 1 + (64 * size))
            {
                size = data[at] > 15 ? 2 : 1;
                sums[data[at] & 15] = Enumerable.Range(0, 64).Sum(i => (long)ByteOrder.Big.Read(data, at + 1 + (i * size), size));
            }
        }

        return sums;
    }
}
