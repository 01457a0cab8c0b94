namespace EdgeSmoothing.Codecs;

/// <summary>A JPEG Huffman table as a look-up from the next 16 bits to a code's length and symbol.</summary>
internal sealed class JpegHuffmanTable
{
    private const int ShortBits = 9;

    private readonly ushort[] _short = new ushort[1 << ShortBits];
    private readonly int[] _limits = new int[17];
    private readonly int[] _offsets = new int[17];
    private readonly byte[] _symbols;

    /// <param name="counts">How many codes there are of each length from 1 to 16.</param>
    public JpegHuffmanTable(ReadOnlySpan<byte> counts, byte[] symbols)
    {
        _symbols = symbols;
        for (int length = 1, code = 0, index = 0; length <= 16; length++, code <<= 1)
        {
            _offsets[length] = index - code;
            for (int i = 0; i < counts[length - 1]; i++, code++, index++)
            {
                Problems.Require(code < 1 << length, "a Huffman table has too many codes");
                if (length <= ShortBits)
                {
                    _short.AsSpan(code << (ShortBits - length), 1 << (ShortBits - length))
                        .Fill((ushort)((length << 8) | symbols[index]));
                }
            }

            _limits[length] = code;
        }
    }

    /// <summary>The length in the high byte and the symbol in the low one; 0 if no code matches.</summary>
    [MethodImpl(Jit.Inline)]
    public int Find(int next16)
    {
        int found = _short[next16 >> (16 - ShortBits)];
        for (int length = ShortBits + 1; found == 0 && length <= 16; length++)
        {
            int code = next16 >> (16 - length);
            found = code < _limits[length] ? (length << 8) | _symbols[code + _offsets[length]] : 0;
        }

        return found;
    }
}

/// <summary>Reads a scan's bits up to the next marker. Needing more than there are is an error.</summary>
internal ref struct JpegBits(ReadOnlySpan<byte> data)
{
    private readonly ReadOnlySpan<byte> _data = data;
    private ulong _buffer;
    private int _count;
    private int _position;

    [MethodImpl(Jit.Inline)]
    public int Symbol(JpegHuffmanTable table)
    {
        int found = table.Find(Peek16());
        Drop(found == 0 ? int.MaxValue : found >> 8);
        return found & 0xFF;
    }

    /// <summary>Up to 16 bits as a number.</summary>
    [MethodImpl(Jit.Inline)]
    public int Take(int bits)
    {
        int value = Peek16() >> (16 - bits);
        Drop(bits);
        return value;
    }

    /// <summary>
    /// Moves to the next marker and returns where it starts, and how many unused bytes other than padding lay before it.
    /// </summary>
    public (int Position, int Unused) SeekMarker()
    {
        int unused = _count / 8;
        for (; _position < _data.Length && !(_data[_position] == 0xFF && _position + 1 < _data.Length
            && _data[_position + 1] is not (0 or 0xFF)); _position++)
        {
            unused += _data[_position] is 0 or 0xFF ? 0 : 1;
        }

        (_buffer, _count) = (0, 0);
        return (_position, unused);
    }

    /// <summary>Passes the restart marker that must come next.</summary>
    public int Restart(int number)
    {
        int unused = SeekMarker().Unused;
        if (_position == _data.Length || _data[_position + 1] != JpegSegment.FirstRestart + (number % 8))
        {
            throw Failure();
        }

        _position += 2;
        return unused;
    }

    [MethodImpl(Jit.Inline)]
    private int Peek16()
    {
        if (_count < 16)
        {
            Refill();
        }

        return (int)(_buffer >> 48);
    }

    [MethodImpl(Jit.Inline)]
    private void Drop(int bits)
    {
        if (bits > _count)
        {
            throw Failure();
        }

        _buffer <<= bits;
        _count -= bits;
    }

    [MethodImpl(Jit.Hot)]
    private void Refill()
    {
        while (_count <= 56 && _position < _data.Length)
        {
            // In coded data a byte of 255 is followed by a zero; anything else after it is a marker.
            byte value = _data[_position];
            if (value == 0xFF && (_position + 1 == _data.Length || _data[_position + 1] != 0))
            {
                return;
            }

            _position += value == 0xFF ? 2 : 1;
            _buffer |= (ulong)value << (56 - _count);
            _count += 8;
        }
    }

    private readonly ImageException Failure() =>
        _position >= _data.Length - 1
            ? Problems.Truncated()
            : Problems.Damaged("part of its coded picture is missing or corrupt");
}
