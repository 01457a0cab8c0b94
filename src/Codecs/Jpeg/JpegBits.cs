namespace EdgeSmoothing.Codecs;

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
