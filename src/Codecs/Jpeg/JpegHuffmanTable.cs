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
