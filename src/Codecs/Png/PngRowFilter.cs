using System.Numerics;

namespace EdgeSmoothing.Codecs;

/// <summary>PNG's row predictors. Both rows start with a pixel of zeros, which is what lies left of the image.</summary>
internal sealed class PngRowFilter(int rowBytes, int pixelBytes)
{
    private const byte None = 0, Sub = 1, Up = 2, Average = 3, Paeth = 4;

    // The spare vector at the end lets the encoder run past the last byte.
    private byte[] _current = new byte[pixelBytes + rowBytes + Vector<byte>.Count];
    private byte[] _above = new byte[pixelBytes + rowBytes + Vector<byte>.Count];

    /// <summary>Undoes the prediction of the next row, method byte first. The span is good until the next call.</summary>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<byte> Decode(ReadOnlySpan<byte> line)
    {
        (_above, _current) = (_current, _above);
        int back = pixelBytes;
        Span<byte> row = _current.AsSpan(0, back + rowBytes), above = _above.AsSpan(0, row.Length);
        byte method = line[0];
        line[1..].CopyTo(row[back..]);
        Problems.Require(method <= Paeth, "a row has an unknown filter");
        if (method == Paeth)
        {
            for (int i = back; i < row.Length; i++)
            {
                row[i] += (byte)Predict(row[i - back], above[i], above[i - back]);
            }
        }
        else if (method != None)
        {
            // Sub, Up and Average differ only in the weights of the two neighbours.
            (int left, int up) = method switch { Sub => (2, 0), Up => (0, 2), Average or _ => (1, 1) };
            for (int i = back; i < row.Length; i++)
            {
                row[i] += (byte)(((left * row[i - back]) + (up * above[i])) >> 1);
            }
        }

        return row[back..];
    }

    /// <summary>Packs and predicts a run of rows. Paeth suits photographs best; packed pixels gain nothing from any.</summary>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<byte> Encode(RowPacker packer, int top, int count, Span<byte> target)
    {
        Array.Clear(_current);
        if (top > 0)
        {
            packer.Pack(top - 1, 0, _current.AsSpan(pixelBytes));
        }

        for (int i = 0; i < count; i++)
        {
            (_above, _current) = (_current, _above);
            packer.Pack(top + i, 0, _current.AsSpan(pixelBytes));
            Span<byte> line = target.Slice(i * (rowBytes + 1), rowBytes + 1);
            line[0] = packer.Layout.Bits < 8 ? None : Paeth;
            if (line[0] == None)
            {
                _current.AsSpan(pixelBytes, rowBytes).CopyTo(line[1..]);
                continue;
            }

            // The row above is not needed again, and each result lands before the bytes still to be read.
            for (int x = 0; x < rowBytes; x += Vector<byte>.Count)
            {
                Vector<byte> predicted = Predict(new Vector<byte>(_current, x), new(_above, x + pixelBytes), new(_above, x));
                (new Vector<byte>(_current, x + pixelBytes) - predicted).CopyTo(_above, x);
            }

            _above.AsSpan(0, rowBytes).CopyTo(line[1..]);
            _above.AsSpan(0, pixelBytes).Clear();
        }

        return target[..(count * (rowBytes + 1))];
    }

    /// <summary>Whichever neighbour is nearest to left + up − corner. Masks, because branches on noise mispredict.</summary>
    [MethodImpl(Jit.Inline)]
    private static int Predict(int left, int up, int corner)
    {
        int toLeft = Distance(up - corner), toUp = Distance(left - corner), toCorner = Distance(left + up - corner - corner);
        int cornerWins = (toCorner - toUp) >> 31, other = (corner & cornerWins) | (up & ~cornerWins);
        int leftLoses = ((toUp - toLeft) | (toCorner - toLeft)) >> 31;
        return (other & leftLoses) | (left & ~leftLoses);

        static int Distance(int difference) => (difference ^ (difference >> 31)) - (difference >> 31);
    }

    [MethodImpl(Jit.Inline)]
    private static Vector<byte> Predict(Vector<byte> left, Vector<byte> up, Vector<byte> corner)
    {
        // |left + up − 2·corner| is the sum of the other two distances if they have one sign, and then it cannot win.
        Vector<byte> toLeft = Distance(up, corner), toUp = Distance(left, corner);
        Vector<byte> sameSign = Vector.Equals(Vector.LessThan(up, corner), Vector.LessThan(left, corner));
        Vector<byte> toCorner = Distance(toLeft, toUp) | sameSign;
        Vector<byte> other = Vector.ConditionalSelect(Vector.LessThanOrEqual(toUp, toCorner), up, corner);
        return Vector.ConditionalSelect(Vector.LessThanOrEqual(toLeft, Vector.Min(toUp, toCorner)), left, other);

        static Vector<byte> Distance(Vector<byte> a, Vector<byte> b) => Vector.Max(a, b) - Vector.Min(a, b);
    }
}
