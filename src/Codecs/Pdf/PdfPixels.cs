using UglyToad.PdfPig.Tokens;

namespace EdgeSmoothing.Codecs;

/// <summary>Decodes an image of a PDF.</summary>
internal static class PdfPixels
{
    /// <summary>Fails as <see cref="Read"/> would, with less work.</summary>
    public static void Check(PdfFile pdf, PdfImage image, Reading file)
    {
        if (image.Filter == PdfImage.Jpeg)
        {
            JpegFrame frame = JpegStructure.Read(Inner(pdf, image, file.Quietly())).Frame;
            Problems.Require(
                (frame.Width, frame.Height, frame.Components.Count) == (image.Width, image.Height, image.Channels),
                    "its JPEG has another shape than it declares");
        }
        else
        {
            _ = Samples(pdf, image);
        }
    }

    public static Decoded Read(PdfFile pdf, PdfImage image, Reading file)
    {
        // A viewer ignores the metadata of a JPEG within a PDF, and its orientation too.
        Decoded decoded =
            image.Filter == PdfImage.Jpeg && Formats.Of(ImageFormat.Jpeg).Read(Inner(pdf, image, file))[0] is var jpeg
            ? jpeg with { Metadata = new() { Jpeg = jpeg.Metadata.Jpeg, LossyQuality = jpeg.Metadata.LossyQuality } }
            : Unpack(Samples(pdf, image).Span, image, file);
        foreach (Plane<float> plane in image.IsInverted ? decoded.Pixels.Planes : [])
        {
            Rows.Scale(plane, plane, -1, (float)decoded.Pixels.Range.High);
        }

        return decoded;
    }

    /// <param name="keepLast">Whether the last filter is left for a codec of our own.</param>
    public static Memory<byte> Unfilter(PdfFile pdf, StreamToken stream, bool keepLast, long limit)
    {
        DictionaryToken header = stream.StreamDictionary;
        NameToken[] names = [.. pdf.List(header, "Filter").OfType<NameToken>()];
        IToken[] parameters = [.. pdf.List(header, "DecodeParms").Select(token => token is DictionaryToken entries
            ? new DictionaryToken(entries.Data.ToDictionary(entry => NameToken.Create(entry.Key), entry => Direct(entry.Value)))
            : token)];

        // The fax decoder sizes its result by its parameters, and not by the image.
        foreach (DictionaryToken entries in parameters.OfType<DictionaryToken>())
        {
            Problems.Require((pdf.Number(entries, "Columns") ?? 0) * Math.Max(1, pdf.Number(entries, "Rows") ?? 1) <= 8.0 * limit,
                "its rows are impossibly long");
        }

        header = header.With("Filter", new ArrayToken(names)).With("DecodeParms", new ArrayToken(parameters));
        header = pdf.Number(header, "Height") is { } height ? header.With("Height", new NumericToken(height)) : header;
        return pdf.Filters.Decode(stream.Data, header, keepLast ? names[..^1] : names, limit);

        IToken Direct(IToken token) => pdf.Resolve(token) ?? NullToken.Instance;
    }

    private static StreamToken StreamOf(PdfFile pdf, PdfImage image) =>
        pdf.Read(image.Reference) as StreamToken ?? throw Problems.Damaged("an image has gone missing");

    /// <summary>Twice the samples leave room for predictors, and for a JPEG of noise.</summary>
    private static long LimitFor(PdfImage image) => (2 * RowBytes(image) * image.Height) + (1 << 20);

    private static long RowBytes(PdfImage image) =>
        LayoutOf(image).BytesFor((long)image.Width * (image.Palette is null ? image.Channels : 1));

    private static SampleLayout LayoutOf(PdfImage image) => new(NumberKind.Unsigned, image.Bits, BigEndian: true);

    private static Reading Inner(PdfFile pdf, PdfImage image, Reading file) =>
        file.Within(new MemoryStream(Unfilter(pdf, StreamOf(pdf, image), keepLast: true, LimitFor(image)).ToArray()));

    private static Memory<byte> Samples(PdfFile pdf, PdfImage image)
    {
        StreamToken stream = StreamOf(pdf, image);
        bool isJpeg2000 = image.Filter == PdfImage.Jpeg2000;
        Problems.Require(
            !isJpeg2000 || DeclaresSize(stream.Data.Span, image), "its JPEG 2000 has another shape than it declares");
        Memory<byte> samples = Unfilter(pdf, stream, keepLast: false, LimitFor(image));
        long expected = RowBytes(image) * image.Height;
        Problems.Require(
            isJpeg2000 ? samples.Length == expected : samples.Length >= expected, "it has fewer samples than its size needs");
        return samples;
    }

    /// <summary>
    /// The SIZ segment opens the code stream, with the far corner, the near one, the tiles, and each channel's bits less one.
    /// </summary>
    private static bool DeclaresSize(ReadOnlySpan<byte> data, PdfImage image) =>
        data.IndexOf([(byte)0xFF, (byte)0x4F, (byte)0xFF, (byte)0x51]) is >= 0 and int at && at + 43 <= data.Length
        && (ByteOrder.Big.U32(data, at + 8), ByteOrder.Big.U32(data, at + 12)) == (image.Width, image.Height)
        && ByteOrder.Big.U16(data, at + 40) == image.Channels && data[at + 42] == 7 && image.Bits == 8;

    private static Decoded Unpack(ReadOnlySpan<byte> samples, PdfImage image, Reading file)
    {
        (SampleLayout layout, int rowBytes, int stored) =
            (LayoutOf(image), (int)RowBytes(image), image.Palette is null ? image.Channels : 1);
        Raster pixels =
            file.Allocate(image.Width, image.Height, image.Channels, IntensityRange.OfUnsigned(Math.Max(8, image.Bits)));
        for (int y = 0; y < image.Height; y++)
        {
            file.Work.Cancellation.ThrowIfCancellationRequested();
            for (int channel = 0; channel < stored; channel++)
            {
                layout.Unpack(samples[(y * rowBytes)..], channel, stored, pixels.Row(channel, y, 0));
            }
        }

        int? maximum = image is { Bits: < 8, Palette: null } or { Bits: 1, Channels: 1 } ? (1 << image.Bits) - 1 : null;
        if (image.Palette is { } palette)
        {
            Palette.Expand(pixels, palette);
        }
        else if (maximum is not null)
        {
            NarrowSamples.Widen(pixels, maximum.Value);
        }

        return new(pixels, layout.Type, new() { StoredMaximum = maximum });
    }
}
