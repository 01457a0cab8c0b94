namespace EdgeSmoothing.Codecs;

/// <summary>
/// One scan: coefficients <see cref="First"/> to <see cref="Last"/> of some channels, with Huffman tables made for it. A large
/// sequential one is cut into restart intervals, which threads code side by side.
/// </summary>
internal sealed class JpegScan
{
    /// <summary>About how many coding units an interval has. Its marker then costs under a thousandth of its size.</summary>
    private const int IntervalUnits = 4096;

    private readonly JpegBlocks _blocks;
    private readonly int _rows;

    public JpegScan(JpegBlocks blocks, int[] channels, int first, int last)
    {
        // A scan of one channel goes block by block, and leaves out those that only fill a coding unit.
        (_blocks, First, Last, JpegFrame frame) = (blocks, first, last, blocks.Frame);
        JpegComponent only = frame.Components[channels[0]];
        Parts = channels.Length == 1
            ? [(channels[0], 1, 1)]
            : [.. channels.Select(channel => (channel, frame.Components[channel].Across, frame.Components[channel].Down))];
        Columns = channels.Length == 1 ? (((frame.Width * only.Across) - 1) / (8 * frame.MaxAcross)) + 1 : blocks.UnitsAcross;
        _rows = channels.Length == 1 ? (((frame.Height * only.Down) - 1) / (8 * frame.MaxDown)) + 1 : blocks.UnitsDown;
    }

    public int First { get; }

    public int Last { get; }

    /// <summary>The blocks of each channel in a coding unit.</summary>
    public (int Channel, int Across, int Down)[] Parts { get; }

    public int Columns { get; }

    /// <summary>The tables, then the scan with its data.</summary>
    public JpegSegment[] Write(Work work)
    {
        int height = _blocks.Frame.IsProgressive ? _rows : Math.Max(1, IntervalUnits / Columns);
        int count = ((_rows - 1) / height) + 1;
        JpegCodes[] codes = NewCodes();
        Scheduler.For(work.Part(0.4), count, _ => i =>
        {
            JpegCodes[] own = NewCodes();
            Writer(own).Count(i * height, Math.Min(_rows, (i + 1) * height));
            lock (codes)
            {
                for (int kind = 0; kind < codes.Length; kind++)
                {
                    codes[kind].Add(own[kind]);
                }
            }
        });
        byte[] tables =
            [.. codes.SelectMany((kind, i) => kind.IsUsed ? kind.Build().Prepend((byte)(((i / 2) << 4) | (i % 2))) : [])];
        var intervals = new ReadOnlyMemory<byte>[count];
        Scheduler.For(work.Part(0.6), count, _ => i =>
            intervals[i] = Writer(codes).Write(i * height, Math.Min(_rows, (i + 1) * height)));

        byte[] header =
        [
            (byte)Parts.Length,
            .. Parts.SelectMany(part =>
                new[] { (byte)_blocks.Frame.Components[part.Channel].Id, (byte)(part.Channel == 0 ? 0 : 0x11) }),
            (byte)First, (byte)Last, 0,
        ];
        JpegSegment[] restarts = count > 1 ? [new(JpegSegment.RestartInterval, ByteOrder.Big.Bytes(2, height * Columns))] : [];
        var scan = new JpegSegment(JpegSegment.StartOfScan, header) { Coded = Join(intervals) };
        return [new(JpegSegment.HuffmanTables, tables), .. restarts, scan];
    }

    /// <summary>For the means of the first channel and of the rest, then for their other coefficients.</summary>
    private static JpegCodes[] NewCodes() => [new(), new(), new(), new()];

    private static ReadOnlyMemory<byte> Join(ReadOnlyMemory<byte>[] intervals)
    {
        using var joined = new MemoryStream(intervals.Sum(interval => interval.Length + 2));
        for (int i = 0; i < intervals.Length; i++)
        {
            joined.Write(i == 0 ? [] : [0xFF, (byte)(JpegSegment.FirstRestart + ((i - 1) % 8))]);
            joined.Write(intervals[i].Span);
        }

        return joined.GetBuffer().AsMemory(0, (int)joined.Length);
    }

    private JpegScanWriter Writer(JpegCodes[] codes) => new(_blocks, this, codes[..2], codes[2..]);
}
