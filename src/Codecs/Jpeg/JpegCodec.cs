using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.PixelFormats;

namespace EdgeSmoothing.Codecs;

/// <summary>JPEG. ImageSharp sees only the coded picture; markers, damage, chroma and metadata are handled here.</summary>
internal sealed class JpegCodec : Codec
{
    /// <summary>A cleaned image deserves better than a heavily compressed source had.</summary>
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
        var encoder = new JpegEncoder
        {
            Quality = job.Options.Quality ?? Math.Max(LowestDefaultQuality, job.Metadata.LossyQuality ?? 0),
            ColorType = job.Channels == 1 ? JpegColorType.Luminance : JpegColorType.YCbCrRatio444,
        };
        job.Work.Note($"JPEG quality {encoder.Quality}.");
        byte[] encoded = ImageSharpBridge.Encode(job.Packer(), encoder, job.Work);

        // Our segments take the place of the JFIF segment that the encoder opens with.
        int picture = encoded[3] == JpegSegment.App0 ? 4 + ByteOrder.Big.U16(encoded, 4) : 2;
        output.Write(encoded, 0, 2);
        foreach (JpegSegment segment in JpegMetadata.Write(job.Metadata, job.Work))
        {
            segment.Write(output);
        }

        output.Write(encoded.AsSpan(picture));
    }
}
