using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Gif;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing.Processors.Quantization;

namespace EdgeSmoothing.Codecs;

/// <summary>Still GIF. An image of at most 256 colours is written exactly.</summary>
internal sealed class GifCodec : Codec
{
    private const byte Extension = 0x21, Picture = 0x2C, Trailer = 0x3B, GraphicControl = 0xF9;
    private const int MaxColors = 256, MaxCodes = 4096;

    private static readonly ByteOrder Order = ByteOrder.Little;

    public override ImageFormat Format => ImageFormat.Gif;

    public override string Name => "GIF";

    public override IReadOnlyList<string> Extensions { get; } = [".gif"];

    public override IReadOnlyList<SampleType> SampleTypes => EightBits;

    public override Holds Holds => Holds.Alpha;

    public override int MaxSide => short.MaxValue;

    public override bool Recognizes(ReadOnlySpan<byte> head) => head.StartsWith("GIF87a"u8) || head.StartsWith("GIF89a"u8);

    public override IReadOnlyList<Decoded> Read(Reading file)
    {
        byte[] screen = file.Take(13), palette = TakePalette(file, screen[10]);
        (int width, int height) = (Order.U16(screen, 6), Order.U16(screen, 8));
        file.Admit(width, height, 3);
        (bool alpha, int pictures) = (false, 0);
        var leftBehind = new HashSet<string>();
        for (byte block; (block = pictures > 0 && file.Remaining == 0 ? Trailer : file.TakeByte()) != Trailer;)
        {
            Problems.Require(block is Extension or Picture, "it holds a block of no known kind");
            if (block == Extension)
            {
                (byte label, byte[] data) = (file.TakeByte(), TakeSubBlocks(file));
                alpha |= label == GraphicControl && data is [byte flags, ..] && (flags & 1) == 1;
                leftBehind.UnionWith(label == 0xFE ? ["GIF comment"] : data.AsSpan().StartsWith("XMP Data"u8) ? ["XMP data"]
                    : data.AsSpan().StartsWith("ICCRGBG1"u8) ? ["ICC profile"] : []);
                continue;
            }

            byte[] frame = ++pictures == 1 ? file.Take(9) : throw Problems.Animated(Name);
            (int across, int down) = (Order.U16(frame, 4), Order.U16(frame, 6));
            Problems.Require(
                Order.U16(frame, 0) + across <= width && Order.U16(frame, 2) + down <= height,
                "its picture lies outside its canvas");
            palette = TakePalette(file, frame[8]) is { Length: > 0 } local ? local : palette;
            alpha |= across < width || down < height;
            Problems.Require(
                CountPixels(file.TakeByte(), TakeSubBlocks(file)) >= (long)across * down, "part of its picture is missing");
        }

        Problems.Require(pictures == 1, "it holds no picture");
        Raster pixels =
            ImageSharpBridge.DecodeRaster(file, file.Stream, new GifDecoder(), width, height, Palette.IsGrey(palette, 3), alpha);
        return [new(pixels, SampleType.UInt8, new() { LeftBehind = [.. leftBehind] })];
    }

    public override void Write(Writing job, Stream output)
    {
        RowPacker packer = job.Packer().AsColor();
        using Image<Rgba32> image = job.Image.HasAlpha
            ? ImageSharpBridge.Pack<Rgba32>(packer, job.Work)
            : ImageSharpBridge.Pack<Rgb24>(packer, job.Work).CloneAs<Rgba32>();
        var colors = new HashSet<Rgba32>();
        bool translucent = false;
        image.ProcessPixelRows(rows =>
        {
            for (int y = 0; y < rows.Height; y++)
            {
                foreach (ref Rgba32 pixel in rows.GetRowSpan(y))
                {
                    translucent |= pixel.A is not (0 or 255);
                    pixel = pixel.A < 128 ? default : new Rgba32(pixel.R, pixel.G, pixel.B);
                    _ = colors.Count <= MaxColors && colors.Add(pixel);
                }
            }
        });
        if (translucent)
        {
            job.Work.Warn($"GIF has no partial transparency, so each pixel became opaque or fully transparent.");
        }

        if (colors.Count > MaxColors)
        {
            job.Work.Warn($"GIF holds {MaxColors} colours and the image has more, so they were reduced. PNG keeps them all.");
        }

        IQuantizer quantizer =
            colors.Count > MaxColors ? new WuQuantizer(new() { Dither = null }) : new ExactPalette([.. colors]);
        image.Save(output, new GifEncoder { Quantizer = quantizer, ColorTableMode = GifColorTableMode.Global });
    }

    private static byte[] TakePalette(Reading file, byte flags) => file.Take(flags > 0x7F ? 6 << (flags & 7) : 0);

    private static byte[] TakeSubBlocks(Reading file)
    {
        var data = new List<byte>();
        for (byte length; (length = file.TakeByte()) > 0;)
        {
            data.AddRange(file.Take(length));
        }

        return [.. data];
    }

    /// <summary>How many pixels LZW data stands for. That needs only the length of each string, and not its content.</summary>
    [MethodImpl(Jit.Hot)]
    private static long CountPixels(int rootBits, byte[] data)
    {
        Problems.Require(rootBits is >= 1 and <= 11, "its code size is impossible");
        int clear = 1 << rootBits, next = clear + 2, width = rootBits + 1, previous = 0, bits = 0, held = 0;
        var lengths = new int[MaxCodes];
        Array.Fill(lengths, 1, 0, clear);
        long pixels = 0;
        foreach (byte value in data)
        {
            for ((bits, held) = (bits | (value << held), held + 8); held >= width;)
            {
                int code = bits & ((1 << width) - 1);
                (bits, held) = (bits >> width, held - width);
                if (code == clear)
                {
                    (next, width, previous) = (clear + 2, rootBits + 1, 0);
                    continue;
                }

                if (previous > 0 && next < MaxCodes)
                {
                    lengths[next++] = previous + 1;
                    width += next >= 1 << width && next < MaxCodes ? 1 : 0;
                }

                if (code == clear + 1 || code >= next)
                {
                    return pixels;
                }

                pixels += previous = lengths[code];
            }
        }

        return pixels;
    }
}
