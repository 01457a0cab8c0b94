namespace EdgeSmoothing.Codecs;

/// <summary>Reads and writes a file's numbers in its byte order. Reading past the end is a damaged file, not a crash.</summary>
internal readonly record struct ByteOrder(bool IsBig)
{
    public static ByteOrder Big => new(true);

    public static ByteOrder Little => new(false);

    public ulong Read(ReadOnlySpan<byte> bytes, long offset, int size)
    {
        Problems.Require(offset >= 0 && offset + size <= bytes.Length, "a header is too short");
        ulong value = 0;
        for (int i = 0; i < size; i++)
        {
            value = (value << 8) | bytes[(int)offset + (IsBig ? i : size - 1 - i)];
        }

        return value;
    }

    public int U16(ReadOnlySpan<byte> bytes, long offset) => (int)Read(bytes, offset, 2);

    public long U32(ReadOnlySpan<byte> bytes, long offset) => (long)Read(bytes, offset, 4);

    public float F32(ReadOnlySpan<byte> bytes, long offset) => BitConverter.UInt32BitsToSingle((uint)Read(bytes, offset, 4));

    public void Write(Span<byte> bytes, int offset, int size, long value)
    {
        for (int i = 0; i < size; i++)
        {
            bytes[offset + (IsBig ? size - 1 - i : i)] = (byte)(value >> (8 * i));
        }
    }

    public void WriteF32(Span<byte> bytes, int offset, double value) =>
        Write(bytes, offset, 4, BitConverter.SingleToUInt32Bits((float)value));

    public byte[] Bytes(int size, long value)
    {
        var bytes = new byte[size];
        Write(bytes, 0, size, value);
        return bytes;
    }
}
