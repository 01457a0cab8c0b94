using System.Numerics;
using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Codecs;

/// <summary>Counts the symbols of some rows of a scan, or writes them.</summary>
/// <param name="means">For the first channel and for the rest, as are <paramref name="details"/>.</param>
internal sealed class JpegScanWriter(JpegBlocks blocks, JpegScan scan, JpegCodes[] means, JpegCodes[] details)
{
    private const int SixteenZeros = 0xF0, LongestEmptyRun = 0x7FFF;

    private readonly int _first = scan.First, _last = scan.Last;
    private byte[]? _output;
    private int _length, _emptyBlocks, _pendingBits;
    private ulong _pending;

    /// <summary>Adds to the counts of the codes.</summary>
    public void Count(int top, int bottom) => CodeRows(top, bottom);

    /// <summary>With codes that have been built. The last byte is filled up with ones.</summary>
    public ReadOnlyMemory<byte> Write(int top, int bottom)
    {
        _output = new byte[1 << 16];
        CodeRows(top, bottom);
        Emit(0x7F >> (7 - (-_pendingBits & 7)), -_pendingBits & 7);
        return _output.AsMemory(0, _length);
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

    [MethodImpl(Jit.Hot)]
    private void CodeRows(int top, int bottom)
    {
        var previous = new int[blocks.Frame.Components.Count];
        for (int row = top; row < bottom; row++)
        {
            for (int column = 0; column < scan.Columns; column++)
            {
                foreach ((int channel, int across, int down) in scan.Parts)
                {
                    for (int i = 0; i < across * down; i++)
                    {
                        (int x, int y) = ((column * across) + (i % across), (row * down) + (i / across));
                        Code(blocks.Block(channel, x, y), channel, previous);
                    }
                }
            }
        }

        EndEmptyRun(details[Math.Min(1, scan.Parts[0].Channel)]);
    }

    [MethodImpl(Jit.Hot)]
    private void Code(ReadOnlySpan<short> block, int channel, int[] previous)
    {
        if (_first == 0)
        {
            PutValue(means[Math.Min(1, channel)], 0, block[0] - previous[channel]);
            previous[channel] = block[0];
        }

        if (_last == 0)
        {
            return;
        }

        (JpegCodes codes, int next) = (details[Math.Min(1, channel)], Math.Max(1, _first));
        for (ulong left =
            NonZero(block) & (ulong.MaxValue << next) & (ulong.MaxValue >> (63 - _last)); left != 0; left &= left - 1)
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
        if (next <= _last && (++_emptyBlocks == LongestEmptyRun || _first == 0))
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
