namespace EdgeSmoothing.Codecs;

internal enum NumberKind
{
    Unsigned,
    Signed,
    Float,
}

/// <summary>How a file stores one sample. Widths that are not whole bytes are packed, highest bit first.</summary>
internal readonly record struct SampleLayout(NumberKind Kind, int Bits, bool BigEndian = false)
{
    public static SampleLayout Byte => new(NumberKind.Unsigned, 8);

    /// <summary>The narrowest type that holds such samples.</summary>
    public SampleType Type => (Kind, Bits) switch
    {
        (NumberKind.Float, 64) => SampleType.Float64,
        (NumberKind.Float, _) => SampleType.Float32,
        (NumberKind.Signed, _) => Bits <= 8 ? SampleType.Int8 : Bits <= 16 ? SampleType.Int16 : SampleType.Int32,
        _ => Bits <= 8 ? SampleType.UInt8 : Bits <= 16 ? SampleType.UInt16 : SampleType.UInt32,
    };

    public static SampleLayout Of(SampleType type, bool bigEndian = false) =>
        new(
            type.IsFloat() ? NumberKind.Float : type.IsUnsigned() ? NumberKind.Unsigned : NumberKind.Signed,
            type.Bits(),
            bigEndian);

    public long BytesFor(long samples) => ((samples * Bits) + 7) / 8;

    /// <summary>Reads samples first, first + step, … of a row. Returns whether a float holds each of them exactly.</summary>
    [MethodImpl(Jit.Hot)]
    public bool Unpack(ReadOnlySpan<byte> row, int first, int step, Span<float> target)
    {
        if (this is { Kind: NumberKind.Unsigned, Bits: 8 })
        {
            ByteSamples.Unpack(row[first..], step, target);
            return true;
        }

        bool exact = true;
        for (int x = 0, i = first; x < target.Length; x++, i += step)
        {
            double value = Read(row, i);
            target[x] = (float)value;
            exact &= target[x] == value || double.IsNaN(value);
        }

        return exact;
    }

    /// <summary>
    /// Writes samples first, first + step, … of a row that starts out zeroed, rounding and clipping whole numbers.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Pack(ReadOnlySpan<double> values, Span<byte> row, int first, int step, double? ceiling)
    {
        double low = Kind == NumberKind.Signed ? -Math.Pow(2, Bits - 1) : 0, high = ceiling ?? (low + Math.Pow(2, Bits) - 1);
        if (Bits == 8)
        {
            for (int x = 0, i = first; x < values.Length; x++, i += step)
            {
                row[i] = (byte)Whole(values[x], low, high);
            }

            return;
        }

        for (int x = 0, i = first; x < values.Length; x++, i += step)
        {
            long bits = Kind != NumberKind.Float ? Whole(values[x], low, high)
                : Bits == 32 ? BitConverter.SingleToInt32Bits((float)values[x]) : BitConverter.DoubleToInt64Bits(values[x]);
            Write(row, i, bits);
        }
    }

    /// <summary>NaN fails both comparisons and becomes the lowest value.</summary>
    [MethodImpl(Jit.Inline)]
    private static long Whole(double value, double low, double high) =>
        (long)Math.Round(value >= high ? high : value >= low ? value : low);

    [MethodImpl(Jit.Inline)]
    private double Read(ReadOnlySpan<byte> row, int index)
    {
        ulong bits = 0;
        if (Bits % 8 == 0)
        {
            ReadOnlySpan<byte> bytes = row.Slice(index * (Bits / 8), Bits / 8);
            for (int i = 0; i < bytes.Length; i++)
            {
                bits = (bits << 8) | bytes[BigEndian ? i : bytes.Length - 1 - i];
            }
        }
        else
        {
            for (long bit = (long)index * Bits, end = bit + Bits; bit < end; bit++)
            {
                bits = (bits << 1) | (uint)((row[(int)(bit >> 3)] >> (7 - (int)(bit & 7))) & 1);
            }
        }

        return Kind == NumberKind.Unsigned ? (long)bits
            : Kind == NumberKind.Signed ? (long)(bits << (64 - Bits)) >> (64 - Bits)
            : Bits == 32 ? BitConverter.UInt32BitsToSingle((uint)bits)
            : Bits == 16 ? (double)BitConverter.UInt16BitsToHalf((ushort)bits) : BitConverter.UInt64BitsToDouble(bits);
    }

    [MethodImpl(Jit.Inline)]
    private void Write(Span<byte> row, int index, long bits)
    {
        if (Bits % 8 == 0)
        {
            Span<byte> bytes = row.Slice(index * (Bits / 8), Bits / 8);
            for (int i = 0; i < bytes.Length; i++, bits >>= 8)
            {
                bytes[BigEndian ? bytes.Length - 1 - i : i] = (byte)bits;
            }

            return;
        }

        for (long start = (long)index * Bits, bit = start + Bits - 1; bit >= start; bit--, bits >>= 1)
        {
            row[(int)(bit >> 3)] |= (byte)((bits & 1) << (7 - (int)(bit & 7)));
        }
    }
}
