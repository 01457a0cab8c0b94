namespace EdgeSmoothing.Codecs;

/// <summary>
/// Pages that hold JPEG, as colour scanners write them. Each strip that is written is a whole JPEG stream.
/// </summary>
internal static class JpegInTiff
{
    private const int Tables = 347, Subsampling = 530, ReferenceLevels = 532;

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
            || (job.Channels is 2 or 4 && source.Components.Count != job.Channels)
                || source.Bytes * job.Image.Depth > int.MaxValue)
        {
            return null;
        }

        // TIFF does not allow chroma to be reduced more down than across, as turning a page can make it.
        JpegCoding coding = source.For(job.Channels, job.Channels is 2 or 4 ? null : job.Options.Quality);
        return coding.Components[0].Down > coding.Components[0].Across
            ? coding with { Components = coding.Transposed().Components }
            : coding;
    }

    public static TagEntry[] ChromaTags(JpegCoding coding, ByteOrder order)
    {
        (JpegComponent luma, JpegComponent chroma) = (coding.Components[0], coding.Components[^1]);
        return
        [
            TagEntry.Of(Subsampling, TagEntry.Short, order, luma.Across / chroma.Across, luma.Down / chroma.Down),
            TagEntry.Of(ReferenceLevels, TagEntry.Rational, order, 0, 1, 255, 1, 128, 1, 255, 1, 128, 1, 255, 1),
        ];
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
