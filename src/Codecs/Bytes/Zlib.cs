using System.IO.Compression;

namespace EdgeSmoothing.Codecs;

/// <summary>Zlib streams over the runtime's own deflate.</summary>
internal static class Zlib
{
    /// <summary>No profile or text is this large; a stream that inflates further is a decompression bomb.</summary>
    private const int MaxMetadata = 64 << 20;
    private const uint AdlerModulus = 65521;
    private const int HeaderLength = 2;

    private static readonly Func<Stream, Stream>? RunsOnly = FindRunLengthStrategy();

    /// <summary>A deflate stream can hold at most this many bytes for each of its own.</summary>
    public static int MaxRatio => 1032;

    public static byte[] Compress(ReadOnlySpan<byte> data)
    {
        using var output = new MemoryStream();
        using (var zlib = new ZLibStream(output, CompressionLevel.Optimal, leaveOpen: true))
        {
            zlib.Write(data);
        }

        return output.ToArray();
    }

    public static byte[] DecompressMetadata(ReadOnlySpan<byte> data)
    {
        using var zlib = new ZLibStream(new MemoryStream(data.ToArray()), CompressionMode.Decompress);
        using var output = new MemoryStream();
        var buffer = new byte[1 << 14];
        for (int read; (read = zlib.Read(buffer)) > 0;)
        {
            Problems.Require(output.Length < MaxMetadata, "a block of metadata is implausibly large");
            output.Write(buffer, 0, read);
        }

        return output.ToArray();
    }

    /// <summary>
    /// Compresses one part of a longer stream. Parts end on a byte and refer to nothing before them, so threads can share them
    /// out.
    /// </summary>
    public static Part CompressPart(ReadOnlySpan<byte> data)
    {
        // Predicted rows of a photograph hold few repeats: looking only for runs is three times as fast and 4% larger.
        // Whatever runs alone shrink this much is drawn, and there the full search is both quick and far better.
        if (RunsOnly is not null && CompressPart(data, RunsOnly) is var quick && quick.Deflated.Length > data.Length / 3)
        {
            return quick;
        }

        return CompressPart(data, output => new ZLibStream(output, CompressionLevel.Optimal, leaveOpen: true));
    }

    private static Part CompressPart(ReadOnlySpan<byte> data, Func<Stream, Stream> open)
    {
        using var output = new MemoryStream(data.Length / 2);
        int end;
        using (Stream zlib = open(output))
        {
            zlib.Write(data);
            zlib.Flush();
            end = (int)output.Length;
        }

        byte[] bytes = output.GetBuffer();
        return new(bytes[HeaderLength..end], (uint)ByteOrder.Big.U32(bytes, output.Length - 4), data.Length);
    }

    /// <summary>Strategies are public from .NET 9 on. This assembly targets .NET 8, so it has to look for them.</summary>
    private static Func<Stream, Stream>? FindRunLengthStrategy()
    {
        Type? type = typeof(ZLibStream).Assembly.GetType("System.IO.Compression.ZLibCompressionOptions");
        if (type?.GetProperty("CompressionStrategy") is not { } strategy
            || typeof(ZLibStream).GetConstructor([typeof(Stream), type, typeof(bool)]) is not { } constructor)
        {
            return null;
        }

        object? options = Activator.CreateInstance(type);
        strategy.SetValue(options, Enum.Parse(strategy.PropertyType, "RunLengthEncoding"));
        return output => (Stream)constructor.Invoke([output, options, true]);
    }

    internal readonly record struct Part(byte[] Deflated, uint Adler, int Length);

    /// <summary>Strings <see cref="Part"/>s together into one zlib stream.</summary>
    internal sealed class Joiner
    {
        private ulong _low = 1;
        private ulong _high;
        private bool _started;

        public byte[] Next(Part part, bool last)
        {
            // Adler-32 of a concatenation follows from the two checksums and the second length.
            _high = (_high + (part.Adler >> 16) + ((ulong)part.Length * (_low + AdlerModulus - 1))) % AdlerModulus;
            _low = (_low + (part.Adler & 0xFFFF) + AdlerModulus - 1) % AdlerModulus;
            byte[] header = _started ? [] : [0x78, 0x9C];
            byte[] emptyFinalBlockAndChecksum = last ? [0x03, 0x00, .. ByteOrder.Big.Bytes(4, (long)((_high << 16) | _low))] : [];
            _started = true;
            return [.. header, .. part.Deflated, .. emptyFinalBlockAndChecksum];
        }
    }
}
