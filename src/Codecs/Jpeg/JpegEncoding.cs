namespace EdgeSmoothing.Codecs;

/// <summary>
/// Compresses a page as JPEG. ImageSharp's encoder takes no tables from outside, knows two chroma layouts and has fixed Huffman
/// codes, so it cannot write a picture as its source was written.
/// </summary>
internal static class JpegEncoding
{
    /// <summary>
    /// A source from an optimising encoder has had its coefficients pushed towards zero. If plain rounding gives a file that
    /// is too large, these do the same, step by step.
    /// </summary>
    private static readonly float[] Roundings = [0.58f, 0.66f, 0.75f, 0.85f];

    /// <summary>Where the bands of a progressive picture's first channel begin and end.</summary>
    private static readonly (int First, int Last)[] Bands = [(1, 2), (3, 9), (10, 63)];

    /// <summary>The segments between the metadata and the end marker.</summary>
    public static List<JpegSegment> Encode(RowPacker packer, int page, JpegCoding coding, Work work)
    {
        List<JpegSegment> plain = Encode(packer, page, coding, 0.5f, work);
        if (coding.Bytes is not { } source || !SizeLimit.IsWorthShrinking(SizeOf(plain), source))
        {
            return plain;
        }

        return Roundings.Select(rounding => Encode(packer, page, coding, rounding, work.Part(0)))
            .FirstOrDefault(smaller => SizeLimit.Fits(SizeOf(smaller), source)) ?? plain;
    }

    /// <summary>A whole stream with no metadata, as another format holds it.</summary>
    public static byte[] EncodeStream(RowPacker packer, int page, JpegCoding coding, Work work)
    {
        using var stream = new MemoryStream();
        stream.Write([0xFF, JpegSegment.StartOfImage]);
        if (coding is { IsYCbCr: false, Components.Count: 3 })
        {
            JpegSegment.Adobe(0).Write(stream);
        }

        Encode(packer, page, coding, work).ForEach(segment => segment.Write(stream));
        stream.Write([0xFF, JpegSegment.EndOfImage]);
        return stream.ToArray();
    }

    public static long SizeOf(IEnumerable<JpegSegment> segments) => segments.Sum(segment => segment.Size);

    private static List<JpegSegment> Encode(RowPacker packer, int page, JpegCoding coding, float rounding, Work work)
    {
        var blocks = new JpegBlocks(packer, page, coding, rounding, work.Part(0.6));
        int[] all = [.. Enumerable.Range(0, coding.Components.Count)];
        (int[] Channels, int First, int Last)[] scans = coding.IsProgressive
            ? [(all, 0, 0), .. Bands.Select(band => (all[..1], band.First, band.Last)),
                .. all[1..].Select(c => (new[] { c }, 1, 63))]
            : [(all, 0, 63)];
        var coded = new JpegSegment[scans.Length][];
        Scheduler.For(work.Part(0), scans.Length, _ => i =>
            coded[i] =
                new JpegScan(blocks, scans[i].Channels, scans[i].First, scans[i].Last).Write(work.Part(0.4 / scans.Length)));
        return [.. Headers(coding, blocks.Frame), .. coded.SelectMany(scan => scan)];
    }

    private static JpegSegment[] Headers(JpegCoding coding, JpegFrame frame)
    {
        List<int[]> tables = [.. coding.Steps.DistinctBy(steps => string.Join(' ', steps))];
        int size = tables.Exists(steps => steps.Max() > byte.MaxValue) ? 2 : 1;
        byte[] steps = [.. tables.SelectMany((table, i) =>
            JpegStandard.ZigZag.SelectMany(place => ByteOrder.Big.Bytes(size, table[place]))
                .Prepend((byte)(((size - 1) << 4) | i)))];
        byte[] header =
        [
            8, .. ByteOrder.Big.Bytes(2, frame.Height), .. ByteOrder.Big.Bytes(2, frame.Width), (byte)frame.Components.Count,
            .. frame.Components.SelectMany((component, channel) => new[]
            {
                (byte)component.Id, (byte)((component.Across << 4) | component.Down),
                (byte)tables.FindIndex(table => table.AsSpan().SequenceEqual(coding.Steps[channel])),
            }),
        ];
        byte marker = coding.IsProgressive ? JpegSegment.Progressive : size == 2 ? JpegSegment.Extended : JpegSegment.Baseline;
        return [new(JpegSegment.QuantizationTables, steps), new(marker, header)];
    }
}
