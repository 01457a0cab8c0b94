using System.Numerics;
using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Codecs;

/// <summary>Codes one scan: coefficients <c>first</c> to <c>last</c> of some channels, with Huffman tables made for it.</summary>
internal sealed class JpegScanWriter(JpegBlocks blocks, int[] channels, int first, int last, Work work)
{
    private const int SixteenZeros = 0xF0, LongestEmptyRun = 0x7FFF;

    /// <summary>For the means and for the other coefficients, of the first channel and of the rest.</summary>
    private readonly JpegCodes[] _means = [new(), new()], _details = [new(), new()];
    private byte[]? _output;
    private int _length, _emptyBlocks, _pendingBits;
    private ulong _pending;

    /// <summary>The tables, then the scan with its data.</summary>
    public JpegSegment[] Write()
    {
        CodeAll();
        byte[] tables =
        [
            .. new[] { _means, _details }.SelectMany((kind, high) => kind.SelectMany(
                (codes, low) => codes.IsUsed ? codes.Build().Prepend((byte)((high << 4) | low)) : [])),
        ];
        _output = new byte[1 << 16];
        CodeAll();
        Emit(0x7F >> (7 - (-_pendingBits & 7)), -_pendingBits & 7);
        byte[] header =
        [
            (byte)channels.Length,
            .. channels.SelectMany(
                channel => new[] { (byte)blocks.Frame.Components[channel].Id, (byte)(channel == 0 ? 0 : 0x11) }),
            (byte)first, (byte)last, 0,
        ];
        return [new(JpegSegment.HuffmanTables, tables),
            new(JpegSegment.StartOfScan, header) { Coded = _output.AsMemory(0, _length) }];
    }

    /// <summary>A bit for each coefficient that is not zero.</summary>
    [MethodImpl(Jit.Inline)]
    private static ulong NonZero(ReadOnlySpan<short> block)
    {
        ulong zeros = 0;
        for (int i = 0; i < 64; i += 8)
        {
            zeros |= (ulong)Vector128.Equals(Vector128.Create(block[i..]), Vector128<short>.Zero)
                .ExtractMostSignificantBits() << i;
        }

        return ~zeros;
    }

    /// <summary>Counts the symbols, or writes them once there is an output.</summary>
    [MethodImpl(Jit.Hot)]
    private void CodeAll()
    {
        // A scan of one channel goes block by block, and leaves out those that only fill a coding unit.
        JpegFrame frame = blocks.Frame;
        JpegComponent only = frame.Components[channels[0]];
        (int Channel, int Across, int Down)[] parts = channels.Length == 1
            ? [(channels[0], 1, 1)]
            : [.. channels.Select(channel => (channel, frame.Components[channel].Across, frame.Components[channel].Down))];
        (int columns, int rows) = channels.Length == 1
            ? ((((frame.Width * only.Across) - 1) / (8 * frame.MaxAcross)) + 1,
                (((frame.Height * only.Down) - 1) / (8 * frame.MaxDown)) + 1)
            : (blocks.UnitsAcross, blocks.UnitsDown);
        var previous = new int[frame.Components.Count];
        for (int row = 0; row < rows; row++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            for (int column = 0; column < columns; column++)
            {
                foreach ((int channel, int across, int down) in parts)
                {
                    for (int i = 0; i < across * down; i++)
                    {
                        Code(blocks.Block(channel, (column * across) + (i % across), (row * down) + (i / across)), channel,
                            previous);
                    }
                }
            }
        }

        EndEmptyRun(_details[Math.Min(1, channels[0])]);
    }

    [MethodImpl(Jit.Hot)]
    private void Code(ReadOnlySpan<short> block, int channel, int[] previous)
    {
        if (first == 0)
        {
            PutValue(_means[Math.Min(1, channel)], 0, block[0] - previous[channel]);
            previous[channel] = block[0];
        }

        if (last == 0)
        {
            return;
        }

        (JpegCodes codes, int next) = (_details[Math.Min(1, channel)], Math.Max(1, first));
        for (ulong left =
            NonZero(block) & (ulong.MaxValue << next) & (ulong.MaxValue >> (63 - last)); left != 0; left &= left - 1)
        {
            EndEmptyRun(codes);
            int at = BitOperations.TrailingZeroCount(left), zeros = at - next;
            for (; zeros >= 16; zeros -= 16)
            {
                Put(codes, SixteenZeros, 0, 0);
            }

            PutValue(codes, zeros, block[at]);
            next = at + 1;
        }

        // Only a progressive scan can count several empty ends as one.
        if (next <= last && (++_emptyBlocks == LongestEmptyRun || first == 0))
        {
            EndEmptyRun(codes);
        }
    }

    [MethodImpl(Jit.Inline)]
    private void EndEmptyRun(JpegCodes codes)
    {
        if (_emptyBlocks > 0)
        {
            int size = int.Log2(_emptyBlocks);
            Put(codes, size << 4, _emptyBlocks - (1 << size), size);
            _emptyBlocks = 0;
        }
    }

    /// <summary>The symbol holds the zeros before a value and its count of bits. A negative value is sent less one.</summary>
    [MethodImpl(Jit.Inline)]
    private void PutValue(JpegCodes codes, int zeros, int value)
    {
        int sign = value >> 31, size = 32 - int.LeadingZeroCount((value ^ sign) - sign);
        Put(codes, (zeros << 4) | size, (value + sign) & ((1 << size) - 1), size);
    }

    [MethodImpl(Jit.Inline)]
    private void Put(JpegCodes codes, int symbol, int bits, int count)
    {
        if (_output is null)
        {
            codes.Counts[symbol]++;
            return;
        }

        int code = codes.Codes[symbol];
        Emit(((code >> 5) << count) | bits, (code & 31) + count);
    }

    /// <summary>A byte of 255 is followed by a zero, so that it is no marker.</summary>
    [MethodImpl(Jit.Inline)]
    private void Emit(int bits, int count)
    {
        if (_length + 16 > _output!.Length)
        {
            Array.Resize(ref _output, checked(2 * _length));
        }

        (_pending, _pendingBits) = ((_pending << count) | (uint)bits, _pendingBits + count);
        while (_pendingBits >= 8)
        {
            _pendingBits -= 8;
            byte value = _output[_length] = (byte)(_pending >> _pendingBits);
            _length += value == 0xFF ? 2 : 1;
        }
    }
}
