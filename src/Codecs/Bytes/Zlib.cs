using System.IO.Compression;
using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Codecs;

/// <summary>Zlib streams over the runtime's own deflate.</summary>
internal static class Zlib
{
    /// <summary>No profile or text is this large; a stream that inflates further is a decompression bomb.</summary>
    private const int MaxMetadata = 64 << 20;
    private const uint AdlerModulus = 65521;
    private const int HeaderLength = 2;

    /// <summary>The share of sampled strings that must be repeats for a full search to pay.</summary>
    private const double LeastRepeats = 0.1;

    private static readonly Func<Stream, Stream> Thorough = AtLevel(CompressionLevel.Optimal);

    /// <summary>One codes runs alone, and the other looks at few earlier strings.</summary>
    private static readonly Func<Stream, Stream> Runs = WithOption("CompressionStrategy", "RunLengthEncoding");
    private static readonly Func<Stream, Stream> Brief = WithOption("CompressionLevel", "2");

    /// <summary>A deflate stream can hold at most this many bytes for each of its own.</summary>
    public static int MaxRatio => 1032;

    public static byte[] Compress(ReadOnlySpan<byte> data) => Compress(data, Thorough);

    /// <summary>For rows that have not been predicted.</summary>
    public static byte[] CompressSamples(ReadOnlySpan<byte> data) => Compress(data, HasRepeats(data) ? Thorough : Brief);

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
        // Predicted rows of a photograph hold few repeats, and searching for them takes many times as long as all the rest.
        return CompressPart(data, HasRepeats(data) ? Thorough : Runs);
    }

    /// <summary>
    /// Whether strings come back, as in text and drawings. Runs do not count, since they need no search. Strings are noted
    /// and looked up at strides with no common factor, so that a repeat can be met at any distance.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static bool HasRepeats(ReadOnlySpan<byte> data)
    {
        const int Length = 16, NoteEvery = 8, LookEvery = 7, TableBits = 12;
        Span<int> places = stackalloc int[1 << TableBits];
        int looked = 0, found = 0;
        for (int at = 0, noted = 0; at + Length <= data.Length; at += LookEvery)
        {
            if (noted + Length <= at)
            {
                places[Hash(data, noted)] = noted;
                noted += NoteEvery;
            }

            var text = Vector128.Create(data[at..]);
            if (text != Vector128.Create(data[at]))
            {
                looked++;
                found += text == Vector128.Create(data[places[Hash(data, at)]..]) ? 1 : 0;
            }
        }

        return found >= LeastRepeats * looked;

        [MethodImpl(Jit.Inline)]
        static int Hash(ReadOnlySpan<byte> data, int at)
        {
            ulong both = (BitConverter.ToUInt64(data[at..]) * 31) + BitConverter.ToUInt64(data[(at + 8)..]);
            return (int)((both * 0x9E3779B97F4A7C15) >> (64 - TableBits));
        }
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
        return new(bytes.AsMemory(HeaderLength..end), (uint)ByteOrder.Big.U32(bytes, output.Length - 4), data.Length);
    }

    private static byte[] Compress(ReadOnlySpan<byte> data, Func<Stream, Stream> open)
    {
        using var output = new MemoryStream(data.Length);
        using (Stream zlib = open(output))
        {
            zlib.Write(data);
        }

        return output.ToArray();
    }

    private static Func<Stream, Stream> AtLevel(CompressionLevel level) =>
        output => new ZLibStream(output, level, leaveOpen: true);

    /// <summary>
    /// The options are public from .NET 9 on. This assembly targets .NET 8, so it has to look for them, and there takes the
    /// fastest level.
    /// </summary>
    private static Func<Stream, Stream> WithOption(string name, string value)
    {
        Type? type = typeof(ZLibStream).Assembly.GetType("System.IO.Compression.ZLibCompressionOptions");
        if (type?.GetProperty(name) is not { } option
            || typeof(ZLibStream).GetConstructor([typeof(Stream), type, typeof(bool)]) is not { } constructor)
        {
            return AtLevel(CompressionLevel.Fastest);
        }

        object? options = Activator.CreateInstance(type);
        option.SetValue(options, option.PropertyType.IsEnum ? Enum.Parse(option.PropertyType, value) : int.Parse(value, null));
        return output => (Stream)constructor.Invoke([output, options, true]);
    }

    internal readonly record struct Part(ReadOnlyMemory<byte> Deflated, uint Adler, int Length);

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
            return [.. header, .. part.Deflated.Span, .. emptyFinalBlockAndChecksum];
        }
    }
}
