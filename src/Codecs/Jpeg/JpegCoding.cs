namespace EdgeSmoothing.Codecs;

/// <summary>How a JPEG picture is compressed: all that is needed to compress another one alike.</summary>
/// <param name="Steps">For each channel, its quantisation table, row by row.</param>
internal sealed record JpegCoding(IReadOnlyList<JpegComponent> Components, IReadOnlyList<int[]> Steps, bool IsYCbCr)
{
    /// <summary>The standard allows no more in one coding unit.</summary>
    private const int MostBlocks = 10;

    /// <summary>
    /// An error in chroma reaches RGB up to this much larger, so a file coded in RGB or CMYK needs finer steps.
    /// </summary>
    private const double ChromaGain = 1.772;

    public bool IsProgressive { get; init; }

    /// <summary>How much the source's picture took; null if its size is nothing to go by.</summary>
    public double? Bytes { get; init; }

    /// <summary>The lowest standard quality that quantises every channel, on the whole, at least as finely.</summary>
    public int Quality
    {
        get
        {
            double quality = Steps.Select((steps, channel) =>
            {
                double standard =
                    channel == 0 ? JpegStandard.LumaSteps.Sum() : JpegStandard.ChromaSteps.Sum() * (IsYCbCr ? 1 : ChromaGain);
                double percent = 100 * steps.Sum() / standard;
                return steps.Sum() <= 64 ? 100 : percent <= 100 ? 100 - (percent / 2) : 5000 / percent;
            }).Max();

            // Rounding the tables' entries moves the estimate by up to a tenth.
            return (int)Math.Clamp(Math.Ceiling(quality - 0.15), 1, 100);
        }
    }

    /// <summary>Grey, or YCbCr with full chroma.</summary>
    public static JpegCoding Standard(int quality, int channels) => new(
        [.. Enumerable.Range(0, channels).Select(channel => new JpegComponent(channel + 1, 1, 1, 0))],
        [.. Enumerable.Range(0, channels)
            .Select(channel => JpegStandard.Scaled(channel == 0 ? JpegStandard.LumaSteps : JpegStandard.ChromaSteps, quality))],
        IsYCbCr: channels == 3);

    public static JpegCoding Of(JpegFrame frame, IEnumerable<JpegSegment> segments, bool isYCbCr)
    {
        var tables = new Dictionary<int, int[]>();
        foreach (byte[] data in segments.Where(segment => segment.Marker == JpegSegment.QuantizationTables).Select(s => s.Data))
        {
            for (int at = 0, size; at < data.Length; at += 1 + (64 * size))
            {
                size = data[at] > 15 ? 2 : 1;
                int[] steps = tables[data[at] & 15] = new int[64];
                for (int i = 0; i < 64; i++)
                {
                    steps[JpegStandard.ZigZag[i]] = Math.Max(1, (int)ByteOrder.Big.Read(data, at + 1 + (i * size), size));
                }
            }
        }

        int[] finest = [.. Enumerable.Repeat(1, 64)];
        return new(frame.Components, [.. frame.Components.Select(component => tables.GetValueOrDefault(component.Table, finest))],
            isYCbCr)
        {
            IsProgressive = frame.IsProgressive,
        };
    }

    public JpegCoding WithHalvedChroma() =>
        IsYCbCr ? this with { Components = [Components[0] with { Across = 2, Down = 2 }, .. Components.Skip(1)] } : this;

    /// <summary>For a picture whose rows have become its columns.</summary>
    public JpegCoding Transposed() => this with
    {
        Components = [.. Components.Select(component => component with { Across = component.Down, Down = component.Across })],
        Steps = [.. Steps.Select(steps => Enumerable.Range(0, 64).Select(i => steps[(i % 8 * 8) + (i / 8)]).ToArray())],
    };

    /// <summary>The nearest coding that can be written for so many channels, at a standard quality if one is given.</summary>
    public JpegCoding For(int channels, int? quality = null)
    {
        (int across, int down) = (Components.Max(c => c.Across), Components.Max(c => c.Down));
        bool usable = channels > 1 && Components.Sum(c => c.Across * c.Down) <= MostBlocks
            && Components.All(c => across % c.Across == 0 && down % c.Down == 0)
                && Components.DistinctBy(c => c.Id).Count() == channels;
        JpegCoding own = Components.Count != channels || (quality is not null && channels > 1 && !IsYCbCr)
            ? Standard(Quality, channels) with { Bytes = Bytes }
            : usable ? this
            : this with { Components = Standard(Quality, channels).Components };
        return quality is { } given
            ? own with { Steps = Standard(given, channels).Steps, IsProgressive = false, Bytes = null }
            : own;
    }
}
