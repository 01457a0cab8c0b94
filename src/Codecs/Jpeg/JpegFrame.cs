namespace EdgeSmoothing.Codecs;

/// <summary>One channel of a frame, with its blocks per coding unit across and down, and its quantisation table.</summary>
internal sealed record JpegComponent(int Id, int Across, int Down, int Table);

/// <summary>The frame header.</summary>
internal sealed record JpegFrame(int Width, int Height, bool IsProgressive, IReadOnlyList<JpegComponent> Components)
{
    public int MaxAcross { get; } = Components.Max(component => component.Across);

    public int MaxDown { get; } = Components.Max(component => component.Down);

    public static JpegFrame Parse(JpegSegment segment)
    {
        byte[] data = segment.Data;
        Problems.Require(data.Length >= 9 && data.Length == 6 + (3 * data[5]), "its frame header has the wrong length");
        if (segment.Marker > JpegSegment.Progressive || data[0] != 8 || data[5] is not (1 or 3 or 4))
        {
            string kind = segment.Marker >= 0xC9 ? "arithmetic-coded"
                : segment.Marker > JpegSegment.Progressive ? "lossless or hierarchical"
                : data[0] != 8 ? $"{data[0]}-bit" : $"{data[5]}-channel";
            throw Problems.Unsupported($"{kind} JPEG is not supported");
        }

        JpegComponent[] components =
            [.. data[6..].Chunk(3).Select(entry => new JpegComponent(entry[0], entry[1] >> 4, entry[1] & 15, entry[2]))];
        Problems.Require(
            components.All(c => c is { Across: >= 1 and <= 4, Down: >= 1 and <= 4 }), "its sampling factors are impossible");
        return new(ByteOrder.Big.U16(data, 3), ByteOrder.Big.U16(data, 1), segment.Marker == JpegSegment.Progressive, components);
    }
}
