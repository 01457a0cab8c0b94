using System.Numerics;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// Walks the Huffman codes of every scan without computing a pixel. JPEG has no checksum and decoders paint grey
/// where data is missing, so counting the blocks is the only way to know that a file is whole.
/// </summary>
internal sealed class JpegScanChecker(JpegFrame frame, Work work)
{
    /// <summary>Some encoders leave a few stray bytes after a scan.</summary>
    private const int HarmlessBytes = 16;

    /// <summary>
    /// More are worth a warning, up to so many or such a share of the scan. Beyond that, blocks have been misread.
    /// </summary>
    private const double MostStrayBytes = 1024, MostStrayShare = 0.05;

    private readonly JpegHuffmanTable?[] _tables = new JpegHuffmanTable?[8];
    private readonly bool[] _seen = new bool[frame.Components.Count];

    /// <summary>Per channel and block, which coefficients are not zero so far. Refining scans spend a bit on each.</summary>
    private readonly ulong[]?[] _nonZero = new ulong[]?[frame.Components.Count];
    private int _restartInterval;
    private int _emptyBlocks;

    public bool HasEveryChannel => _seen.All(seen => seen);

    /// <summary>Whether no further scan can belong to the picture.</summary>
    public bool IsComplete => !frame.IsProgressive && HasEveryChannel;

    /// <summary>Takes note of the segments that scans depend on.</summary>
    public void Define(JpegSegment segment)
    {
        if (segment.Marker == JpegSegment.RestartInterval)
        {
            _restartInterval = ByteOrder.Big.U16(segment.Data, 0);
        }

        for (byte[] data = segment.Marker == JpegSegment.HuffmanTables ? segment.Data : []; data.Length > 0;)
        {
            int end = 17 + data.Skip(1).Take(16).Sum(count => count);
            Problems.Require(end <= data.Length && (data[0] & 0xEC) == 0, "a Huffman table is malformed");
            _tables[(data[0] >> 2) | (data[0] & 3)] = new JpegHuffmanTable(data.AsSpan(1, 16), data[17..end]);
            data = data[end..];
        }
    }

    /// <summary>Checks one scan and returns the length of its coded data.</summary>
    [MethodImpl(Jit.Hot)]
    public int Check(JpegSegment segment, ReadOnlyMemory<byte> coded)
    {
        Scan scan = ParseScan(segment.Data);
        var bits = new JpegBits(coded.Span);
        int unused = 0;
        _emptyBlocks = 0;
        for (int unit = 0; unit < scan.Units; unit++)
        {
            if (unit % 4096 == 0)
            {
                work.Cancellation.ThrowIfCancellationRequested();
            }

            if (_restartInterval > 0 && unit > 0 && unit % _restartInterval == 0)
            {
                unused = Math.Max(unused, bits.Restart((unit / _restartInterval) - 1));
                _emptyBlocks = 0;
            }

            foreach ((JpegHuffmanTable? dc, JpegHuffmanTable? ac) in scan.Blocks)
            {
                if (scan.First == 0)
                {
                    int size = dc is null ? 1 : bits.Symbol(dc);
                    bits.Take(size <= 16 ? size : throw Corrupt());
                }

                if (ac is null)
                {
                    continue;
                }

                if (scan.NonZero is null)
                {
                    _ = SkipBand(ref bits, ac, 1, 63);
                }
                else
                {
                    scan.NonZero[unit] = scan.IsRefinement
                        ? SkipRefinement(ref bits, ac, scan.First, scan.Last, scan.NonZero[unit])
                        : scan.NonZero[unit] | SkipBand(ref bits, ac, scan.First, scan.Last);
                }
            }
        }

        (int end, int trailing) = bits.SeekMarker();
        int stray = Math.Max(unused, trailing);
        if (stray > Math.Max(MostStrayBytes, MostStrayShare * end))
        {
            throw Problems.Damaged("its coded picture is longer than its size allows, so part of it is corrupt");
        }

        if (stray > HarmlessBytes)
        {
            work.Warn($"The file has {stray} stray bytes in its coded picture. Damage can cause that, so check the picture.");
        }

        return end;
    }

    private static ImageException Corrupt() => Problems.Damaged("its coded picture is corrupt");

    private static int Parts(int length, int size) => (length + size - 1) / size;

    /// <summary>Passes a block's coefficients from first to last, and returns which of them are not zero.</summary>
    [MethodImpl(Jit.Hot)]
    private ulong SkipBand(ref JpegBits bits, JpegHuffmanTable table, int first, int last)
    {
        ulong nonZero = 0;
        for (int k = first; k <= last && _emptyBlocks == 0; k++)
        {
            int symbol = bits.Symbol(table), zeros = symbol >> 4, size = symbol & 15;
            if (size == 0 && zeros < 15)
            {
                _emptyBlocks = frame.IsProgressive ? (1 << zeros) + bits.Take(zeros) : 1;
                break;
            }

            k += zeros;
            if (size > 0)
            {
                nonZero |= k <= last ? 1UL << k : throw Corrupt();
                bits.Take(size);
            }
        }

        _emptyBlocks = Math.Max(0, _emptyBlocks - 1);
        return nonZero;
    }

    [MethodImpl(Jit.Hot)]
    private ulong SkipRefinement(ref JpegBits bits, JpegHuffmanTable table, int first, int last, ulong nonZero)
    {
        int k = first;
        for (; k <= last && _emptyBlocks == 0; k++)
        {
            int symbol = bits.Symbol(table), zeros = symbol >> 4, size = symbol & 15;
            if (size == 0 && zeros < 15)
            {
                _emptyBlocks = (1 << zeros) + bits.Take(zeros);
                break;
            }

            // A new coefficient's sign comes first, then a bit for each old one that its run of zeros passes.
            bits.Take(size <= 1 ? size : throw Corrupt());
            for (; k <= last && (((nonZero >> k) & 1) == 1 || zeros-- > 0); k++)
            {
                bits.Take((int)((nonZero >> k) & 1));
            }

            nonZero |= size == 0 ? 0 : k <= last ? 1UL << k : throw Corrupt();
        }

        if (_emptyBlocks > 0)
        {
            for (int left = BitOperations.PopCount((nonZero << (63 - last)) >> (63 - last + k)); left > 0; left -= 16)
            {
                bits.Take(Math.Min(16, left));
            }

            _emptyBlocks--;
        }

        return nonZero;
    }

    private Scan ParseScan(byte[] header)
    {
        Problems.Require(
            header.Length >= 6 && header.Length == 4 + (2 * header[0]) && header[0] <= 4, "a scan header has the wrong length");
        (int first, int last, bool refinement) = frame.IsProgressive ? (header[^3], header[^2], header[^1] > 15) : (0, 63, false);
        bool single = header[0] == 1;
        Problems.Require(
            !frame.IsProgressive || (first <= last && last <= 63 && (first == 0 ? last == 0 : single)),
                "a scan covers an impossible band");

        var blocks = new List<(JpegHuffmanTable?, JpegHuffmanTable?)>();
        int units = Parts(frame.Width, 8 * frame.MaxAcross) * Parts(frame.Height, 8 * frame.MaxDown), channel = 0;
        foreach (byte[] entry in header[1..^3].Chunk(2))
        {
            channel = frame.Components.Select(component => component.Id).ToList().IndexOf(entry[0]);
            Problems.Require(channel >= 0 && (entry[1] & 0xCC) == 0, "a scan names a channel or table that does not exist");
            JpegComponent component = frame.Components[channel];
            _seen[channel] |= first == 0;
            var tables = (first == 0 && !refinement ? Table(entry[1] >> 4) : null, last > 0 ? Table(4 + (entry[1] & 3)) : null);
            blocks.AddRange(Enumerable.Repeat(tables, single ? 1 : component.Across * component.Down));
            if (single)
            {
                units = Parts(frame.Width * component.Across, 8 * frame.MaxAcross)
                    * Parts(frame.Height * component.Down, 8 * frame.MaxDown);
            }
        }

        return new(units, [.. blocks], first, last, refinement, first > 0 ? _nonZero[channel] ??= new ulong[units] : null);
    }

    private JpegHuffmanTable Table(int index) => _tables[index] ?? throw Problems.Damaged("a scan's Huffman table is missing");

    private sealed record Scan(
        int Units, (JpegHuffmanTable? Dc, JpegHuffmanTable? Ac)[] Blocks, int First, int Last, bool IsRefinement,
            ulong[]? NonZero);
}
