namespace EdgeSmoothing.Codecs;

/// <summary>
/// A Huffman table for writing: it counts symbols first, and then gives them the shortest codes that JPEG allows.
/// </summary>
internal sealed class JpegCodes
{
    private const int Longest = 16;

    /// <summary>A symbol that never occurs takes the code of all ones, which JPEG forbids.</summary>
    private const int Reserved = 256;

    public long[] Counts { get; } = new long[Reserved + 1];

    /// <summary>For each symbol, its code times 32 plus the code's length.</summary>
    public int[] Codes { get; } = new int[Reserved + 1];

    public bool IsUsed => Counts.AsSpan(0, Reserved).ContainsAnyExcept(0);

    public void Add(JpegCodes other)
    {
        for (int symbol = 0; symbol < Counts.Length; symbol++)
        {
            Counts[symbol] += other.Counts[symbol];
        }
    }

    /// <summary>Assigns the codes, and returns the table as a file holds it: how many of each length, then the symbols.</summary>
    public byte[] Build()
    {
        int[] symbols =
            [.. Enumerable.Range(0, Reserved).Where(symbol => Counts[symbol] > 0).OrderByDescending(symbol => Counts[symbol])];
        int[] lengths = CountLengths([.. symbols, Reserved]);
        lengths[Array.FindLastIndex(lengths, count => count > 0)]--;
        for (int length = 1, code = 0, next = 0; length <= Longest; length++, code <<= 1)
        {
            for (int i = 0; i < lengths[length]; i++)
            {
                Codes[symbols[next++]] = (code++ << 5) | length;
            }
        }

        return [.. lengths[1..(Longest + 1)].Concat(symbols).Select(value => (byte)value)];
    }

    /// <summary>How many codes there are of each length, by Huffman's method and Annex K.3 of T.81.</summary>
    private int[] CountLengths(int[] symbols)
    {
        var depths = new int[Reserved + 1];
        var trees = new PriorityQueue<int[],
            (long Count, int Symbol)>(symbols.Select(symbol => (new[] { symbol }, (Counts[symbol], symbol))));
        while (trees.TryDequeue(out int[]? first, out var one) && trees.TryDequeue(out int[]? second, out var other))
        {
            int[] joined = [.. first, .. second];
            Array.ForEach(joined, symbol => depths[symbol]++);
            trees.Enqueue(joined, (one.Count + other.Count, one.Symbol));
        }

        var lengths = new int[Reserved + 1];
        Array.ForEach(symbols, symbol => lengths[depths[symbol]]++);

        // Of two codes that are too long, one takes their parent's place. The other shares that of a shorter code.
        for (int length = Reserved; length > Longest; length--)
        {
            while (lengths[length] > 0)
            {
                int shorter = Array.FindLastIndex(lengths, length - 2, count => count > 0);
                lengths[length] -= 2;
                lengths[length - 1]++;
                lengths[shorter]--;
                lengths[shorter + 1] += 2;
            }
        }

        return lengths;
    }
}
