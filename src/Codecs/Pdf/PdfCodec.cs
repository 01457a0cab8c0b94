using UglyToad.PdfPig.Tokens;

namespace EdgeSmoothing.Codecs;

/// <summary>The images in a scanned PDF. Nothing is rasterised, and only a copy of a source can be written.</summary>
internal sealed class PdfCodec : Codec
{
    private const double PointsPerInch = 72;

    public override ImageFormat Format => ImageFormat.Pdf;

    public override string Name => "PDF";

    public override IReadOnlyList<string> Extensions { get; } = [".pdf"];

    public override IReadOnlyList<SampleType> SampleTypes => UpToSixteenBits;

    public override Holds Holds => Holds.Resolution;

    public override bool Recognizes(ReadOnlySpan<byte> head) => head.StartsWith("%PDF-"u8);

    public override IReadOnlyList<Decoded> Read(Reading file)
    {
        var pdf = new PdfFile(file.Stream);
        if (pdf.IsSigned)
        {
            throw Problems.Unsupported("it is a signed PDF, and changing its images would break the signature");
        }

        // Every image is tried once beforehand, so that their number is known and a bad one costs only itself.
        var images = new List<(PdfImage Image, Resolution? Resolution)>();
        string? reason = null;
        foreach ((var reference, int page, double[] box) in pdf.Images(file.Work.Cancellation))
        {
            try
            {
                var image = PdfImage.Describe(pdf, reference, (StreamToken)pdf.Read(reference)!);
                file.Admit(image.Width, image.Height, image.Channels);
                PdfPixels.Check(pdf, image, file);
                images.Add((image, ResolutionOn(box, image)));
            }
            catch (ImageException exception) when (exception.Error != ImageError.ImageTooLarge)
            {
                reason = exception.Message.Replace("the file is", "it is", StringComparison.Ordinal);
                file.Work.Warn($"An image on page {page} is kept as it is: {reason}.");
            }
        }

        return images.Count == 0
            ? throw Problems.Unsupported(
                reason is null ? "it is a PDF that holds no images" : $"it is a PDF with no image that can be decoded: {reason}")
            : new LazyImages(images.Count, Decode);

        Decoded Decode(int index)
        {
            (PdfImage image, Resolution? resolution) = images[index];
            Decoded decoded = PdfPixels.Read(pdf, image, file);
            return decoded with { Metadata = decoded.Metadata with { Extras = image, Resolution = resolution } };
        }
    }

    public override ISeriesWriter BeginSeries(Stream output, int images) => new PdfWriter(output);

    public override void Write(Writing job, Stream output) => BeginSeries(output, 1).WriteOnly(job);

    /// <summary>An image of its page's shape is taken to fill it. Where another is drawn, only the page's content says.</summary>
    private static Resolution? ResolutionOn(double[] box, PdfImage image)
    {
        const double Tolerance = 0.02;
        (double x, double y) = box is [var left, var bottom, var right, var top]
            ? (PointsPerInch * image.Width / Math.Abs(right - left), PointsPerInch * image.Height / Math.Abs(top - bottom))
            : (0, 0);
        return Math.Abs((x / y) - 1) < Tolerance ? Resolution.From(Math.Round(x, 1), Math.Round(y, 1)) : null;
    }
}
