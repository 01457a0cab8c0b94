namespace EdgeSmoothing.Codecs;

/// <summary>
/// Pages that hold JPEG, as colour scanners write them. Each is written again as one strip: a whole JPEG stream.
/// </summary>
internal static class JpegInTiff
{
    private const int Compression = 7, Tables = 347, Subsampling = 530, ReferenceLevels = 532;

    /// <summary>A stream's headers lie well within this.</summary>
    private const int HeadBytes = 1 << 14;

    /// <summary>For a page of the old style, whose tables are scattered: about what its writers used.</summary>
    private const int AssumedQuality = 85;

    /// <summary>Null unless the page is compressed as JPEG.</summary>
    public static JpegCoding? CodingOf(TiffPage page, Reading file)
    {
        if (!page.IsJpeg)
        {
            return null;
        }

        long start = Math.Min(file.Length, page.Tags.Number(page.OffsetsTag, 0));
        JpegSegment[] segments =
            [.. Headers(page.Tags[Tables]?.Value ?? []),
                .. Headers(file.TakeAt(start, Math.Min(HeadBytes, file.Length - start)))];
        JpegCoding coding =
            Array.Find(segments, segment => segment.Marker is >= JpegSegment.Baseline and <= JpegSegment.Progressive)
            is { Data: [8, _, _, _, _, 1 or 3 or 4, ..] } frame
            ? JpegCoding.Of(JpegFrame.Parse(frame), segments, page.Photometric == TiffPage.YCbCr && frame.Data[5] == 3)
            : JpegCoding.Standard(AssumedQuality, page.ColorSamples == 1 ? 1 : 3);
        return coding with { IsProgressive = false, Bytes = page.Tags.Numbers(page.CountsTag).Sum(count => (double)count) };
    }

    /// <summary>How to write an image that came from such pages; null if it is to be lossless.</summary>
    public static JpegCoding? CodingFor(Writing job)
    {
        if (job is not
            {
                Metadata: { Extras: TiffMetadata, Jpeg: { } source }, Options.BitDepth: null,
                SampleType: SampleType.UInt8
            }
            || job.Image.Info.IsPart || Math.Max(job.Image.Width, job.Image.Height) > Formats.Of(ImageFormat.Jpeg).MaxSide
            || (job.Image.HasAlpha && source.Components.Count != job.Channels) || source.Bytes * job.Image.Depth > int.MaxValue)
        {
            return null;
        }

        // TIFF does not allow chroma to be reduced more down than across, as turning a page can make it.
        JpegCoding coding = source.For(job.Channels, job.Image.HasAlpha ? null : job.Options.Quality);
        return coding.Components[0].Down > coding.Components[0].Across
            ? coding with { Components = coding.Transposed().Components }
            : coding;
    }

    public static void Write(Writing job, JpegCoding coding, ByteOrder order, Stream output)
    {
        output.Write(order.IsBig ? "MM\0*\0\0\0\0"u8 : "II*\0\0\0\0\0"u8);
        RowPacker packer = job.Packer() with { Premultiply = job.Metadata.Extras is TiffMetadata { IsPremultiplied: true } };
        var pages = new List<TagDirectory>();
        for (int z = 0; z < job.Image.Depth; z++)
        {
            long start = output.Position;
            output.Write([0xFF, JpegSegment.StartOfImage]);
            JpegEncoding.Encode(packer, z, coding, job.Work.Part(1.0 / job.Image.Depth))
                .ForEach(segment => segment.Write(output));
            output.Write([0xFF, JpegSegment.EndOfImage]);
            pages.Add(TiffMetadata.TagsFor(job, z, order).With(Layout(job, coding, order, start, output.Position - start)));
        }

        new TagStream(output).ReplaceChain(pages);
    }

    private static TagEntry[] Layout(Writing job, JpegCoding coding, ByteOrder order, long start, long length)
    {
        (Image image, JpegComponent luma, JpegComponent chroma) = (job.Image, coding.Components[0], coding.Components[^1]);
        int photometric = coding.IsYCbCr ? TiffPage.YCbCr : image.ColorChannels == 3 ? TiffPage.Rgb : TiffPage.BlackIsZero;
        TagEntry[] forYCbCr =
        [
            Shorts(Subsampling, luma.Across / chroma.Across, luma.Down / chroma.Down),
            new(ReferenceLevels, TagEntry.Rational, Encode(4, 0, 1, 255, 1, 128, 1, 255, 1, 128, 1, 255, 1)),
        ];
        return
        [
            Long(Tag.Width, image.Width), Long(Tag.Height, image.Height), Long(Tag.RowsPerStrip, image.Height),
            Shorts(Tag.BitsPerSample, [.. Enumerable.Repeat(8L, job.Channels)]), Shorts(Tag.SamplesPerPixel, job.Channels),
            Shorts(Tag.Compression, Compression), Shorts(Tag.Photometric, photometric), Shorts(Tag.PlanarConfiguration, 1),
            Long(Tag.StripOffsets, start), Long(Tag.StripByteCounts, length),
            .. coding.IsYCbCr ? forYCbCr : [],
            .. job.Metadata.Extras is TiffMetadata own && image.HasAlpha
                ? [Shorts(Tag.ExtraSamples, own.ExtraSample)]
                : Array.Empty<TagEntry>(),
        ];

        byte[] Encode(int size, params long[] values) => [.. values.SelectMany(value => order.Bytes(size, value))];
        TagEntry Shorts(int id, params long[] values) => new(id, TagEntry.Short, Encode(2, values));
        TagEntry Long(int id, long value) => new(id, TagEntry.Long, Encode(4, value));
    }

    /// <summary>The segments of a stream up to its first scan, as far as they are whole.</summary>
    private static IEnumerable<JpegSegment> Headers(byte[] stream)
    {
        for (int at = 2, end; at + JpegSegment.Overhead <= stream.Length && stream[at] == 0xFF; at = end)
        {
            end = at + 2 + ByteOrder.Big.U16(stream, at + 2);
            if (stream[at + 1] == JpegSegment.StartOfScan || end > stream.Length || end < at + JpegSegment.Overhead)
            {
                yield break;
            }

            yield return new(stream[at + 1], stream[(at + JpegSegment.Overhead)..end]);
        }
    }
}
