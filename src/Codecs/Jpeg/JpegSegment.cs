namespace EdgeSmoothing.Codecs;

/// <summary>A JPEG marker and the data that its length covers.</summary>
internal sealed record JpegSegment(byte Marker, byte[] Data)
{
    public const byte Baseline = 0xC0, Extended = 0xC1, Progressive = 0xC2, HuffmanTables = 0xC4, FirstRestart = 0xD0;
    public const byte StartOfImage =
        0xD8, EndOfImage = 0xD9, StartOfScan = 0xDA, QuantizationTables = 0xDB, RestartInterval = 0xDD;
    public const byte App0 = 0xE0, App1 = 0xE1, App2 = 0xE2, App13 = 0xED, App14 = 0xEE, Comment = 0xFE;
    public const int MaxData = 65533;

    /// <summary>The marker and the length.</summary>
    public const int Overhead = 4;

    /// <summary>For a scan: the coded data that follows the segment.</summary>
    public ReadOnlyMemory<byte> Coded { get; init; }

    /// <summary>Where the data lay in the file that it was read from.</summary>
    public long Position { get; init; }

    public long Size => Overhead + Data.Length + Coded.Length;

    public bool IsMetadata => Marker is (>= App0 and <= 0xEF) or Comment;

    /// <summary>Adobe's note on the channels: 0 for RGB or CMYK, 1 for YCbCr, 2 for YCCK.</summary>
    public static JpegSegment Adobe(int transform) => new(App14, [.. "Adobe"u8, 0, 100, 0, 0, 0, 0, (byte)transform]);

    public bool Is(byte marker, ReadOnlySpan<byte> prefix) => Marker == marker && Data.AsSpan().StartsWith(prefix);

    public void Write(Stream output)
    {
        output.Write([0xFF, Marker, .. ByteOrder.Big.Bytes(2, Data.Length + 2)]);
        output.Write(Data);
        output.Write(Coded.Span);
    }
}
