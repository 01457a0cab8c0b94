namespace EdgeSmoothing.Tests;

/// <summary>Builds small JPEGs from the standard's description, of kinds that the product cannot write.</summary>
internal static class JpegFixture
{
    public static byte[] Segment(int marker, params byte[] data) =>
        [0xFF, (byte)marker, (byte)((data.Length + 2) >> 8), (byte)(data.Length + 2), .. data];

    /// <summary>
    /// A row of flat 8×8 blocks, each with one level per channel. A progressive file has a scan for the DC terms and then
    /// two for each channel's AC terms, which are all zero.
    /// </summary>
    public static byte[] Flat(int[][] blocks, bool progressive = false, int restartInterval = 0, byte[] extra = null)
    {
        int channels = blocks[0].Length;
        byte[] ids = [.. Enumerable.Range(1, channels).Select(id => (byte)id)];
        List<byte> file = [0xFF, 0xD8, .. extra ?? [], .. Segment(0xDB, [0, .. Enumerable.Repeat((byte)8, 64)])];
        file.AddRange(Segment(
            progressive ? 0xC2 : 0xC0,
            [8, 0, 8, 0, (byte)(8 * blocks.Length), (byte)channels, .. ids.SelectMany(id => new byte[] { id, 0x11, 0 })]));

        // DC sizes 0 to 8 have the four-bit codes 0 to 8; the only AC symbol, end of block, has the code 0.
        file.AddRange(Segment(0xC4, [0, 0, 0, 0, 9, .. new byte[12], 0, 1, 2, 3, 4, 5, 6, 7, 8, 0x10, 1, .. new byte[15], 0]));
        file.AddRange(restartInterval > 0 ? Segment(0xDD, 0, (byte)restartInterval) : []);
        Scan(
            ids,
            0,
            progressive ? 0 : 63,
            progressive ? 0x01 : 0,
            (block, first) => string.Concat(Enumerable.Range(0, channels).Select(c =>
            Difference(Dc(block, c) - (first ? 0 : Dc(block - 1, c))) + (progressive ? "" : "0"))));
        if (progressive)
        {
            Scan(ids, 0, 0, 0x10, (block, _) => string.Concat(blocks[block].Select(level => level & 1)));
            Array.ForEach(ids, id => Scan([id], 1, 63, 0x01, (_, _) => "0"));
            Array.ForEach(ids, id => Scan([id], 1, 63, 0x10, (_, _) => "0"));
        }

        return [.. file, 0xFF, 0xD9];

        int Dc(int block, int channel) => (blocks[block][channel] - 128) >> (progressive ? 1 : 0);

        void Scan(byte[] components, int from, int to, int approximation, Func<int, bool, string> bits)
        {
            file.AddRange(Segment(
                0xDA,
                [(byte)components.Length, .. components.SelectMany(
                    id => new byte[] { id, 0 }), (byte)from, (byte)to, (byte)approximation]));
            int[][] intervals =
                [.. Enumerable.Range(0, blocks.Length).Chunk(restartInterval > 0 ? restartInterval : blocks.Length)];
            for (int i = 0; i < intervals.Length; i++)
            {
                string coded = string.Concat(intervals[i].Select((block, n) => bits(block, n == 0)));
                file.AddRange(i > 0 ? [0xFF, (byte)(0xD0 + ((i - 1) % 8))] : []);
                file.AddRange(coded.Chunk(8).Select(part => Convert.ToByte(new string(part).PadRight(8, '1'), 2))
                    .SelectMany(b => b == 0xFF ? [b, 0] : new[] { b }));
            }
        }
    }

    private static string Difference(int value)
    {
        int size = value == 0 ? 0 : int.Log2(Math.Abs(value)) + 1;
        return Convert.ToString(size, 2).PadLeft(4, '0')
            + (size == 0 ? "" : Convert.ToString(value > 0 ? value : value + (1 << size) - 1, 2).PadLeft(size, '0'));
    }
}
