using SixLabors.ImageSharp.Formats.Bmp;

namespace EdgeSmoothing.Codecs;

/// <summary>BMP. ImageSharp reads its uncompressed variants; the writer is ours, since that one cannot embed a profile.</summary>
internal sealed class BmpCodec : Codec
{
    private const int FileHeader = 14, CoreHeader = 12, InfoHeader = 40, Version5Header = 124;
    private const int Uncompressed = 0, RunLength8 = 1, RunLength4 = 2, BitFields = 3, AlphaBitFields = 6;
    private const long EmbeddedProfile = 0x4D424544, Srgb = 0x73524742;

    private static readonly ByteOrder Order = ByteOrder.Little;

    public override ImageFormat Format => ImageFormat.Bmp;

    public override string Name => "BMP";

    public override IReadOnlyList<string> Extensions { get; } = [".bmp", ".dib"];

    public override IReadOnlyList<SampleType> SampleTypes => EightBits;

    public override Holds Holds => Holds.Alpha | Holds.Icc | Holds.Resolution;

    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        head.StartsWith("BM"u8) && Order.U32(head, FileHeader) is CoreHeader or 16 or InfoHeader or 52 or 56 or 64 or 108
            or Version5Header;

    public override IReadOnlyList<Decoded> Read(Reading file)
    {
        byte[] start = file.Take(FileHeader + 4);
        (long offset, int size) = (Order.U32(start, 10), (int)Order.U32(start, FileHeader));
        byte[] header = [.. file.TakeAt(FileHeader, size), .. new byte[Version5Header - size]];
        (long width, long height, int bits) = size == CoreHeader
            ? (Order.U16(header, 4), Order.U16(header, 6), Order.U16(header, 10))
            : ((int)Order.U32(header, 4), Math.Abs((long)(int)Order.U32(header, 8)), Order.U16(header, 14));
        long compression = Order.U32(header, 16), colors = Order.U32(header, 32);
        Problems.Require(bits is 1 or 2 or 4 or 8 or 16 or 24 or 32 && colors <= 65536, "its header is impossible");
        if (bits == 2 || compression is not (Uncompressed or RunLength8 or RunLength4 or BitFields or AlphaBitFields))
        {
            throw Problems.Unsupported($"BMP with {bits} bits and compression method {compression} is not supported");
        }

        file.Admit(width, height, 3);
        int stride = size == CoreHeader ? 3 : 4;
        long entries = Math.Clamp((offset - FileHeader - size) / stride, 0, colors > 0 ? colors : 1L << bits);
        byte[] palette = file.Take(bits <= 8 ? entries * stride : 0);
        bool grey = Palette.IsGrey(palette, stride);
        Raster pixels;
        if (compression is RunLength8 or RunLength4)
        {
            pixels = file.Allocate(width, height, grey ? 1 : 3, IntensityRange.Byte);
            file.TakeAt(offset, 0);
            ReadRuns(file, pixels, compression == RunLength4);
            Palette.Expand(
                pixels,
                [.. Enumerable.Range(0, 3).Select(
                    channel => palette.Chunk(stride).Select(bgr => (float)bgr[2 - channel]).ToArray())]);
        }
        else
        {
            // Some writers leave the last row's padding out.
            if (offset + ((((width * bits) + 31) / 32 * 4) * height) > file.Length + 3)
            {
                throw Problems.Truncated();
            }

            bool declared = compression == AlphaBitFields || (compression == BitFields && Order.U32(header, 52) != 0);
            pixels = ImageSharpBridge.DecodeRaster(
                file, file.Stream, new BmpDecoder(), width, height, grey, alpha: declared || bits == 32);
            if (!declared && bits == 32 && Samples.FiniteSpan([pixels.Plane(3, 0)]).Low == 255)
            {
                pixels = pixels.Select(0, 1, 0, 3);
            }
        }

        var metadata = new FileMetadata
        {
            Resolution = Resolution.From((int)Order.U32(header, 24), (int)Order.U32(header, 28), Resolution.InchesPerMetre),
            Icc = Order.U32(header, 56) == EmbeddedProfile
                ? file.TakeAt(FileHeader + Order.U32(header, 112), Order.U32(header, 116))
                : null,
            StoredMaximum = grey && bits == 1 ? 1 : null,
        };
        return [new(pixels, SampleType.UInt8, metadata)];
    }

    public override void Write(Writing job, Stream output)
    {
        (Image image, byte[] profile) = (job.Image, job.Metadata.Icc ?? []);
        RowPacker packer = job.Channels > 1 ? job.Packer().AsColor(blueFirst: true)
            : job.NarrowMaximum() == 1 ? job.Packer().Narrowed(1, 1) : job.Packer();
        int bits = packer.Layout.Bits * packer.Channels.Length, greys = job.Channels == 1 ? 1 << bits : 0;
        int size = image.HasAlpha || profile.Length > 0 ? Version5Header : InfoHeader, offset = FileHeader + size + (4 * greys);
        long data = (packer.RowBytes + 3L) / 4 * 4 * image.Height;
        if (offset + data + profile.Length > uint.MaxValue)
        {
            throw Problems.CannotHold("a BMP file holds at most 4 GB. Use -Format Tiff");
        }

        (long dotsX, long dotsY) = job.Metadata.Resolution?.PerMetre() ?? (0, 0);
        long[] masks = image.HasAlpha ? [0xFF0000, 0xFF00, 0xFF, 0xFF000000] : new long[4];
        long[] header =
        [
            size, image.Width, image.Height,
            1 | (bits << 16), image.HasAlpha ? BitFields : Uncompressed, data, dotsX, dotsY, greys, 0,
            .. masks, profile.Length > 0 ? EmbeddedProfile : Srgb, .. new long[12], 4,
            profile.Length > 0 ? offset - FileHeader + data : 0, profile.Length, 0,
        ];
        long[] palette = [.. Enumerable.Range(0, greys).Select(i => 0x010101L * (i * 255 / (greys - 1)))];
        long[] words = [offset + data + profile.Length, 0, offset, .. header[..(size / 4)], .. palette];
        output.Write([.. "BM"u8, .. words.SelectMany(word => Order.Bytes(4, word))]);
        packer.WritePage(output, 0, job.Work, alignment: 4, bottomUp: true);
        output.Write(profile);
    }

    /// <summary>
    /// Reads run-length coded palette indices. ImageSharp shears the picture when runs cover the rows' padding.
    /// </summary>
    private static void ReadRuns(Reading file, Raster pixels, bool nibbles)
    {
        const byte EndOfRow = 0, EndOfPicture = 1, Jump = 2;
        pixels.Plane(0, 0).Span.Clear();
        (long x, long y) = (0, 0);
        for (byte count, code; (count = file.TakeByte(), code = file.TakeByte()) != (0, EndOfPicture);)
        {
            if (count == 0 && code is EndOfRow or Jump)
            {
                (x, y) = code == EndOfRow ? (0, y + 1) : (x + file.TakeByte(), y + file.TakeByte());
                continue;
            }

            // A count repeats the code; without one, the code counts the indices that follow, padded to two bytes.
            byte[] indices = count > 0 ? [code] : file.Take(((nibbles ? (code + 1) / 2 : code) + 1) & ~1);
            for (int i = 0; i < (count > 0 ? count : code) && x < pixels.Width && y < pixels.Height; i++, x++)
            {
                byte pair = indices[count > 0 ? 0 : nibbles ? i / 2 : i];
                pixels.Row(0, pixels.Height - 1 - (int)y, 0)[(int)x] = !nibbles ? pair : i % 2 == 0 ? pair >> 4 : pair & 15;
            }
        }
    }
}
