using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.PixelFormats;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// JPEG. ImageSharp decodes the coded picture; markers, damage, chroma, metadata and encoding are handled here.
/// </summary>
internal sealed class JpegCodec : Codec
{
    /// <summary>For an image that was no JPEG.</summary>
    private const int LowestDefaultQuality = 92;

    public override ImageFormat Format => ImageFormat.Jpeg;

    public override string Name => "JPEG";

    public override IReadOnlyList<string> Extensions { get; } = [".jpg", ".jpeg", ".jpe", ".jfif"];

    public override IReadOnlyList<SampleType> SampleTypes => EightBits;

    public override Holds Holds => Holds.PhotoMetadata;

    public override int MaxSide => 65500;

    public override bool Recognizes(ReadOnlySpan<byte> head) => head is [0xFF, 0xD8, 0xFF, ..];

    public override IReadOnlyList<Decoded> Read(Reading file)
    {
        var jpeg = JpegStructure.Read(file);
        JpegFrame frame = jpeg.Frame;
        FileMetadata metadata = JpegMetadata.Read(jpeg);
        bool cmyk = frame.Components.Count == 4;
        if (cmyk)
        {
            file.Work.Warn($"The file is CMYK and was converted to RGB without a colour profile, so its colours may shift.");
            metadata = metadata with { Icc = null };
        }

        // Declaring the channels to be RGB stops ImageSharp converting them: it would repeat chroma, not interpolate it.
        using MemoryStream picture = jpeg.CodedPicture(adobeTransform: cmyk ? jpeg.AdobeTransform ?? 0 : 0);
        using var decoded = ImageSharpBridge.Decode<Rgb24>(picture, new JpegDecoder(), frame.Width, frame.Height, file.Work);
        Raster pixels = file.Allocate(frame.Width, frame.Height, Math.Min(3, frame.Components.Count), IntensityRange.Byte);
        JpegColor.Convert(decoded, pixels, jpeg.IsYCbCr ? frame : null, file.Work);
        return [new(pixels, SampleType.UInt8, metadata)];
    }

    public override void Write(Writing job, Stream output)
    {
        JpegCoding coding = job.Metadata.Jpeg is { } source && !job.Image.Info.IsPart
            ? source.For(job.Channels, job.Options.Quality)
            : JpegCoding.Standard(
                job.Options.Quality ?? Math.Max(LowestDefaultQuality, job.Metadata.LossyQuality ?? 0), job.Channels);
        job.Work.Note($"JPEG quality {job.Options.Quality ?? coding.Quality}.");
        List<JpegSegment> metadata = JpegMetadata.Write(job.Metadata, job.Channels == 3 && !coding.IsYCbCr, job.Work);
        List<JpegSegment> picture = JpegEncoding.Encode(job.Packer(), 0, coding, job.Work);
        JpegTrailer? trailer = (job.Metadata.Extras as JpegMetadata)?.Trailer;
        JpegSegment[] index = trailer?.IndexBetween(2 + JpegEncoding.SizeOf(metadata), JpegEncoding.SizeOf(picture) + 2) ?? [];

        output.Write([0xFF, JpegSegment.StartOfImage]);
        foreach (JpegSegment segment in metadata.Concat(index).Concat(picture))
        {
            segment.Write(output);
        }

        output.Write([0xFF, JpegSegment.EndOfImage]);
        output.Write(trailer is null ? [] : trailer.Data.Span);
    }
}
