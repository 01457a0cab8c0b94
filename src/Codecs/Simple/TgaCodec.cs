using SixLabors.ImageSharp.Formats.Tga;

namespace EdgeSmoothing.Codecs;

/// <summary>TGA. It is written uncompressed, which is a header followed by the rows.</summary>
internal sealed class TgaCodec : Codec
{
    private const int HeaderLength = 18;
    private const int Mapped = 1, TrueColor = 2, Grey = 3, RunLength = 8, TopDown = 0x20;

    private static readonly ByteOrder Order = ByteOrder.Little;

    public override ImageFormat Format => ImageFormat.Tga;

    public override string Name => "TGA";

    public override IReadOnlyList<string> Extensions { get; } = [".tga"];

    public override IReadOnlyList<SampleType> SampleTypes => EightBits;

    public override Holds Holds => Holds.Alpha;

    public override int MaxSide => short.MaxValue;

    /// <summary>There is no signature, but few other files begin with a header whose every field is plausible.</summary>
    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        (head[1], head[2] & ~RunLength, head[16]) is (1, Mapped, 8) or (0 or 1, TrueColor, 15 or 16 or 24 or 32)
            or (0, Grey, 8 or 16)
        && (head[1] == 0 || head[7] is 15 or 16 or 24 or 32)
        && Order.U16(head, 12) > 0 && Order.U16(head, 14) > 0 && (head[17] & 0xC0) == 0 && (head[17] & 15) is 0 or 1 or 8;

    public override IReadOnlyList<Decoded> Read(Reading file)
    {
        byte[] header = file.Take(HeaderLength);
        (int width, int height, int pixelBytes) = (Order.U16(header, 12), Order.U16(header, 14), (header[16] + 7) / 8);
        file.Admit(width, height, 3);
        file.Take(header[0] + (header[1] * Order.U16(header, 5) * ((header[7] + 7) / 8)));
        long missing = (long)width * height;
        while ((header[2] & RunLength) != 0 && missing > 0)
        {
            int packet = file.TakeByte(), count = (packet & 0x7F) + 1;
            file.Take(pixelBytes * (packet > 0x7F ? 1 : count));
            missing -= count;
        }

        if (missing * pixelBytes > file.Remaining)
        {
            throw Problems.Truncated();
        }

        int kind = header[2] & ~RunLength;
        bool alpha = (header[17] & 15) > 0 || (kind == Mapped && header[7] == 32);
        Raster pixels = !alpha && (kind, header[16]) is (TrueColor, 32)
            ? ReadUndeclaredAlpha(file, width, height)
            : ImageSharpBridge.DecodeRaster(file, file.Stream, new TgaDecoder(), width, height, kind == Grey, alpha);
        return [new(pixels, SampleType.UInt8, new())];
    }

    public override void Write(Writing job, Stream output)
    {
        Image image = job.Image;
        RowPacker packer = image.ColorChannels == 1 ? job.Packer() : job.Packer().AsColor(blueFirst: true);
        output.Write(
        [
            0, 0, (byte)(image.ColorChannels == 1 ? Grey : TrueColor), .. new byte[9], .. Order.Bytes(2, image.Width),
            .. Order.Bytes(2, image.Height),
            (byte)(8 * image.Channels), (byte)(TopDown | (image.HasAlpha ? 8 : 0)),
        ]);
        packer.WritePage(output, 0, job.Work);
        output.Write([.. new byte[8], .. "TRUEVISION-XFILE.\0"u8]);
    }

    /// <summary>
    /// Many writers leave the header's count of alpha bits at 0. The fourth byte is padding only if it is 0 or 255 throughout.
    /// </summary>
    private static Raster ReadUndeclaredAlpha(Reading file, int width, int height)
    {
        byte[] declared = file.TakeAt(0, file.Length);
        declared[17] |= 8;
        Raster pixels = ImageSharpBridge.DecodeRaster(
            file, new MemoryStream(declared), new TgaDecoder(), width, height, grey: false, alpha: true);
        Plane<float> alpha = pixels.Plane(3, 0);
        return alpha[0] is 0 or byte.MaxValue && !alpha.Span.ContainsAnyExcept(alpha[0]) ? pixels.Select(0, 1, 0, 3) : pixels;
    }
}
