using System.Text;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.PixelFormats;

namespace EdgeSmoothing.Codecs;

/// <summary>WebP. ImageSharp codes the picture; the RIFF container and the metadata in it are handled here.</summary>
internal sealed class WebPCodec : Codec
{
    /// <summary>For a source in another lossy format, whose losses fall elsewhere than WebP's.</summary>
    private const int LossyQuality = 95;

    /// <summary>How far the quality is lowered, try by try, from the source's while the picture comes out too large.</summary>
    private static readonly int[] Lowerings = [3, 7, 12, 18, 26];

    private const byte IccFlag = 0x20, AlphaFlag = 0x10, ExifFlag = 0x08, XmpFlag = 0x04;

    /// <summary>In the fifth byte of a lossless picture: whether its alpha is meant.</summary>
    private const byte LosslessAlphaBit = 0x10;

    public override ImageFormat Format => ImageFormat.WebP;

    public override string Name => "WebP";

    public override IReadOnlyList<string> Extensions { get; } = [".webp"];

    public override IReadOnlyList<SampleType> SampleTypes => EightBits;

    public override Holds Holds => Holds.Alpha | Holds.Icc | Holds.Exif | Holds.Xmp | Holds.Resolution;

    public override int MaxSide => 16383;

    public override bool Recognizes(ReadOnlySpan<byte> head) => head.StartsWith("RIFF"u8) && head[8..].StartsWith("WEBP"u8);

    public override IReadOnlyList<Decoded> Read(Reading file)
    {
        List<Chunk> chunks = ReadChunks(file);
        if (chunks.Exists(chunk => chunk.Type is "ANIM" or "ANMF"))
        {
            throw Problems.Animated(Name);
        }

        Chunk picture = chunks.Find(chunk => chunk.Type is "VP8 " or "VP8L") ?? throw Problems.Damaged("it holds no picture");
        bool lossless = picture.Type == "VP8L";
        long size = ByteOrder.Little.U32(picture.Data, lossless ? 1 : 6);
        (int width, int height) = lossless
            ? ((int)(size & 0x3FFF) + 1, (int)((size >> 14) & 0x3FFF) + 1)
            : ((int)(size & 0x3FFF), (int)((size >> 16) & 0x3FFF));
        Chunk? alpha = lossless ? null : chunks.Find(chunk => chunk.Type == "ALPH");
        bool hasAlpha = lossless ? (picture.Data[4] & LosslessAlphaBit) != 0 : alpha is not null;

        using var bare = new MemoryStream();
        WriteChunks(bare, alpha is null ? [picture] : [Header(AlphaFlag, width, height), alpha, picture]);
        Raster pixels = ImageSharpBridge.DecodeRaster(file, bare, new WebpDecoder(), width, height, grey: false, hasAlpha);
        var metadata = new FileMetadata
        {
            Icc = Find("ICCP"),
            Exif = Find("EXIF") is { } exif ? Exif.WithoutPrefix(exif) : null,
            Xmp = Find("XMP "),
            LossyQuality = lossless ? null : Vp8Header.QualityOf(picture.Data),
            WebPBytes = lossless ? null : picture.Data.Length + (alpha?.Data.Length ?? 0),
        };
        return [new(pixels, SampleType.UInt8, metadata)];

        byte[]? Find(string type) => chunks.Find(chunk => chunk.Type == type)?.Data;
    }

    public override void Write(Writing job, Stream output)
    {
        FileMetadata metadata = job.Metadata;
        byte[]? icc = job.Image.ColorChannels == 3 ? metadata.Icc : null, exif = ExifWithResolution(metadata);
        if (icc != metadata.Icc)
        {
            job.Work.Warn($"WebP stores grey as RGB, so the image's grey ICC profile was left out.");
        }

        Chunk?[] parts = [Optional("ICCP", icc), .. EncodePicture(job), Optional("EXIF", exif), Optional("XMP ", metadata.Xmp)];
        List<Chunk> chunks = [.. parts.OfType<Chunk>()];
        if (chunks.Count > 1)
        {
            int flags = (icc is null ? 0 : IccFlag) | (job.Image.HasAlpha ? AlphaFlag : 0)
                | (exif is null ? 0 : ExifFlag) | (metadata.Xmp is null ? 0 : XmpFlag);
            chunks.Insert(0, Header(flags, job.Image.Width, job.Image.Height));
        }

        WriteChunks(output, chunks);

        static Chunk? Optional(string type, byte[]? data) => data is null ? null : new(type, data);
    }

    /// <summary>WebP's only place for a resolution is its EXIF data.</summary>
    private static byte[]? ExifWithResolution(FileMetadata metadata)
    {
        TagDirectory? tags = metadata.Exif is null ? new(ByteOrder.Little, []) : Exif.Parse(metadata.Exif);
        return metadata.Resolution is null || tags is null || Exif.ResolutionOf(tags) == metadata.Resolution
            ? metadata.Exif
            : metadata.Exif is null ? TagStream.Serialize(Exif.WithResolution(tags, metadata.Resolution))
            : Exif.Amend(metadata.Exif, Exif.WithResolution(tags, metadata.Resolution));
    }

    private static List<Chunk> EncodePicture(Writing job)
    {
        if (job is not
            {
                Options.Quality: null, Metadata: { WebPBytes: { } bytes, LossyQuality: { } own },
                Image.Info.IsPart: false
            })
        {
            return Encode(
                job, job.Options.Quality ?? (job.Metadata.LossyQuality is { } source ? Math.Max(source, LossyQuality) : null));
        }

        List<Chunk> first = Encode(job, own);
        return !SizeLimit.IsWorthShrinking(SizeOf(first), bytes)
            ? first
            : Lowerings.Select(less => Math.Max(0, own - less)).Distinct().Select(quality => Encode(job, quality))
                .FirstOrDefault(smaller => SizeLimit.Fits(SizeOf(smaller), bytes)) ?? first;

        static long SizeOf(List<Chunk> chunks) => chunks.Sum(chunk => (long)chunk.Data.Length);
    }

    /// <param name="quality">Null for lossless.</param>
    private static List<Chunk> Encode(Writing job, int? quality)
    {
        RowPacker packer = job.Packer().AsColor();
        job.Work.Note($"{(quality is null ? "Lossless WebP" : $"Lossy WebP, quality {quality}")}.");
        var encoder = new WebpEncoder
        {
            FileFormat = quality is null ? WebpFileFormatType.Lossless : WebpFileFormatType.Lossy,
            Quality = quality ?? 30,
            Method = quality is null ? WebpEncodingMethod.Level2 : WebpEncodingMethod.Default,
            TransparentColorMode = WebpTransparentColorMode.Preserve,
        };
        using var encoded = new MemoryStream(ImageSharpBridge.Encode(packer, encoder, job.Work));
        List<Chunk> chunks = ReadChunks(new Reading(encoded, new ReadOptions(), job.Work))
            .FindAll(chunk => chunk.Type is "ALPH" or "VP8 " or "VP8L");
        if (quality is null)
        {
            VerifyLossless(encoded, packer, job.Work);
            chunks[^1].Data[4] = (byte)((chunks[^1].Data[4] & ~LosslessAlphaBit) | (job.Image.HasAlpha ? LosslessAlphaBit : 0));
        }

        return chunks;
    }

    /// <summary>This encoder is young and no longer maintained, and decoding is cheap beside encoding: check its work.</summary>
    private static void VerifyLossless(Stream encoded, RowPacker packer, Work work)
    {
        using var decoded =
            ImageSharpBridge.Decode<Rgba32>(encoded, new WebpDecoder(), packer.Image.Width, packer.Image.Height, work);
        var expected = new byte[packer.RowBytes];
        int channels = packer.Channels.Length;
        for (int y = 0; y < decoded.Height; y++)
        {
            packer.Pack(y, 0, expected);
            Span<byte> actual = ImageSharpBridge.Row(decoded, y);
            for (int x = 0; x < decoded.Width; x++)
            {
                if (!actual.Slice(4 * x, channels).SequenceEqual(expected.AsSpan(channels * x, channels)))
                {
                    throw new ImageException(
                        ImageError.WriteFailed, "the WebP encoder did not reproduce the pixels. Use -Format Png");
                }
            }
        }
    }

    private static Chunk Header(int flags, int width, int height) =>
        new("VP8X", [(byte)flags, 0, 0, 0, .. ByteOrder.Little.Bytes(3, width - 1), .. ByteOrder.Little.Bytes(3, height - 1)]);

    private static List<Chunk> ReadChunks(Reading file)
    {
        long end = 8 + ByteOrder.Little.U32(file.Take(12), 4);
        var chunks = new List<Chunk>();
        while (file.Stream.Position + 8 <= end)
        {
            byte[] head = file.Take(8);
            chunks.Add(new(Encoding.Latin1.GetString(head, 0, 4), file.Take(ByteOrder.Little.U32(head, 4))));
            file.Stream.Position += Math.Min(file.Remaining, chunks[^1].Data.Length % 2);
        }

        return chunks;
    }

    private static void WriteChunks(Stream output, List<Chunk> chunks)
    {
        long length = 4 + chunks.Sum(chunk => 8L + chunk.Data.Length + (chunk.Data.Length % 2));
        output.Write([.. "RIFF"u8, .. ByteOrder.Little.Bytes(4, length), .. "WEBP"u8]);
        foreach ((string type, byte[] data) in chunks)
        {
            output.Write([.. Encoding.Latin1.GetBytes(type), .. ByteOrder.Little.Bytes(4, data.Length)]);
            output.Write(data);
            output.Write(new byte[data.Length % 2]);
        }
    }

    private sealed record Chunk(string Type, byte[] Data);
}
