namespace EdgeSmoothing.Codecs;

/// <summary>The example tables in Annex K of ITU-T T.81, which most encoders use, and its order of coefficients.</summary>
internal static class JpegStandard
{
    /// <summary>For each coefficient of a file, its place in the block, row by row: along the diagonals, to and fro.</summary>
    public static readonly int[] ZigZag =
        [.. Enumerable.Range(0, 64).OrderBy(i => (i / 8) + (i % 8)).ThenBy(i => ((i / 8) + (i % 8)) % 2 == 0 ? i % 8 : i / 8)];

    /// <summary>Tables K.1 and K.2, row by row. They are what libjpeg calls quality 50.</summary>
    public static readonly int[] LumaSteps =
    [
        16, 11, 10, 16, 24, 40, 51, 61, 12, 12, 14, 19, 26, 58, 60, 55,
        14, 13, 16, 24, 40, 57, 69, 56, 14, 17, 22, 29, 51, 87, 80, 62,
        18, 22, 37, 56, 68, 109, 103, 77, 24, 35, 55, 64, 81, 104, 113, 92,
        49, 64, 78, 87, 103, 121, 120, 101, 72, 92, 95, 98, 112, 100, 103, 99,
    ];

    public static readonly int[] ChromaSteps =
    [
        17, 18, 24, 47, 99, 99, 99, 99, 18, 21, 26, 66, 99, 99, 99, 99,
        24, 26, 56, 99, 99, 99, 99, 99, 47, 66, .. Enumerable.Repeat(99, 38),
    ];

    /// <summary>Tables K.3 to K.6. Frames of Motion JPEG, as webcams save them, leave them out.</summary>
    public static JpegSegment HuffmanTables { get; } = new(
        JpegSegment.HuffmanTables,
        [
            0x00, 0, 1, 5, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, .. Sizes(),
            0x01, 0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, .. Sizes(),
            0x10, 0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125,
            .. Runs("01020300041105122131410613516107227114328191A1082342B1C11552D1F02433627282"),
            0x11, 0, 2, 1, 2, 4, 4, 3, 4, 7, 5, 4, 4, 0, 1, 2, 119,
            .. Runs("000102031104052131061241510761711322328108144291A1B1C109233352F0156272D10A162434E125F1"),
        ]);

    /// <summary>A table at a quality from 1 to 100, scaled as libjpeg does.</summary>
    public static int[] Scaled(int[] steps, int quality)
    {
        int percent = quality < 50 ? 5000 / quality : 200 - (2 * quality);
        return Array.ConvertAll(steps, step => Math.Clamp(((step * percent) + 50) / 100, 1, byte.MaxValue));
    }

    private static IEnumerable<byte> Sizes() => Enumerable.Range(0, 12).Select(size => (byte)size);

    /// <summary>The symbols with short codes are listed. All other runs and sizes follow in order, with 16 bits each.</summary>
    private static IEnumerable<byte> Runs(string shortCoded) => Convert.FromHexString(shortCoded)
        .Union(Enumerable.Range(0, 256).Where(symbol => (symbol & 15) is >= 1 and <= 10).Select(symbol => (byte)symbol));
}
