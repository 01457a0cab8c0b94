namespace EdgeSmoothing.Codecs;

/// <summary>The IHDR chunk.</summary>
internal sealed record PngHeader(int Width, int Height, int Bits, int ColorType, bool IsInterlaced)
{
    private const int Grey = 0, Rgb = 2, Indexed = 3, GreyAlpha = 4, Rgba = 6;

    public bool IsIndexed => ColorType == Indexed;

    /// <summary>Samples stored per pixel.</summary>
    public int Samples => ColorType switch { Rgb => 3, GreyAlpha => 2, Rgba => 4, _ => 1 };

    public SampleLayout Layout => new(NumberKind.Unsigned, Bits, BigEndian: true);

    /// <summary>How far back a row filter finds the pixel to the left.</summary>
    public int PixelBytes => Math.Max(1, Samples * Bits / 8);

    public static PngHeader For(int width, int height, int bits, int channels) =>
        new(width, height, bits, channels switch { 1 => Grey, 2 => GreyAlpha, 3 => Rgb, _ => Rgba }, IsInterlaced: false);

    public static PngHeader Parse(PngChunk? chunk)
    {
        if (chunk is not { Type: "IHDR", Data: { Length: 13 } data })
        {
            throw chunk?.Type == "CgBI"
                ? Problems.Unsupported("Apple's iOS variant of PNG is not supported")
                : Problems.Damaged("it has no header");
        }

        bool known = (data[9], data[8]) is (Grey, 1 or 2 or 4 or 8 or 16) or (Indexed, 1 or 2 or 4 or 8)
            or (Rgb or GreyAlpha or Rgba, 8 or 16);
        Problems.Require(
            known && data[10] == 0 && data[11] == 0 && data[12] <= 1, "its header names a kind of PNG that does not exist");
        return new((int)ByteOrder.Big.U32(data, 0), (int)ByteOrder.Big.U32(data, 4), data[8], data[9], data[12] == 1);
    }

    public long RowBytes(int pixels) => Layout.BytesFor((long)pixels * Samples);

    public PngChunk ToChunk() =>
        new("IHDR", [.. ByteOrder.Big.Bytes(4, Width), .. ByteOrder.Big.Bytes(4, Height), (byte)Bits, (byte)ColorType, 0, 0, 0]);
}
