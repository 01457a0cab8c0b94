namespace EdgeSmoothing.Codecs;

/// <summary>A JPEG file taken apart into its segments, and checked to be whole.</summary>
/// <param name="Trailer">What follows the end of the image.</param>
internal sealed record JpegStructure(
    JpegFrame Frame, IReadOnlyList<JpegSegment> Segments, long TrailerPosition, ReadOnlyMemory<byte> Trailer)
{
    /// <summary>Encoders write about ten. Each can make a decoder visit every block, so thousands would stall it.</summary>
    private const int MaxScans = 256;

    /// <summary>Adobe's note on the channels: 0 for RGB or CMYK, 1 for YCbCr, 2 for YCCK.</summary>
    public int? AdobeTransform =>
        Segments.FirstOrDefault(s => s.Is(JpegSegment.App14, "Adobe"u8) && s.Data.Length >= 12)?.Data[11];

    public bool IsYCbCr => Frame.Components.Count == 3
        && (Segments.Any(segment => segment.Is(JpegSegment.App0, "JFIF\0"u8))
            || (AdobeTransform is { } transform
                ? transform != 0
                : Frame.Components is not [{ Id: 'R' }, { Id: 'G' }, { Id: 'B' }]));

    public JpegCoding Coding => JpegCoding.Of(Frame, Segments, IsYCbCr) with
    {
        Bytes = JpegEncoding.SizeOf(Segments.Where(segment => !segment.IsMetadata)),
    };

    public static JpegStructure Read(Reading file)
    {
        var segments = new List<JpegSegment>();
        JpegFrame? frame = null;
        JpegScanChecker? checker = null;
        (byte[] rest, long restStart, int scans) = ([], 0, 0);
        file.Stream.Position = 2;
        for (byte marker; (marker = NextMarker(file, checker)) != JpegSegment.EndOfImage;)
        {
            long length = ByteOrder.Big.U16(file.Take(2), 0) - 2;
            Problems.Require(length >= 0, "a segment has an impossible length");
            var segment = new JpegSegment(marker, file.Take(length)) { Position = file.Stream.Position - length };
            if (marker is >= JpegSegment.Baseline and <= 0xCF and not (JpegSegment.HuffmanTables or 0xC8 or 0xCC))
            {
                Problems.Require(frame is null, "it has two frame headers");
                frame = JpegFrame.Parse(segment);
                file.Admit(frame.Width, frame.Height, frame.Components.Count);
                checker = new JpegScanChecker(frame, file.Work);
                segments.ForEach(checker.Define);
            }
            else if (marker == JpegSegment.StartOfScan)
            {
                Problems.Require(++scans <= MaxScans, "it has implausibly many scans");
                if (scans == 1)
                {
                    (restStart, rest) = (file.Stream.Position, file.Take(file.Remaining));
                    file.Stream.Position = restStart;
                    if (!segments.Exists(other => other.Marker == JpegSegment.HuffmanTables))
                    {
                        segments.Add(JpegStandard.HuffmanTables);
                        checker?.Define(JpegStandard.HuffmanTables);
                    }
                }

                ReadOnlyMemory<byte> coded = rest.AsMemory((int)(file.Stream.Position - restStart));
                int used = checker?.Check(segment, coded) ?? throw Problems.Damaged("it has no frame header");
                segment = segment with { Coded = coded[..used] };
                file.Stream.Position += segment.Coded.Length;
            }

            checker?.Define(segment);
            segments.Add(segment);
        }

        return frame is not null && checker is { HasEveryChannel: true }
            ? new(frame, segments, file.Stream.Position, file.Take(file.Remaining))
            : throw Problems.Damaged("it ends without the picture's data");
    }

    /// <summary>The file without its metadata, so that the decoder parses nothing but the picture.</summary>
    public MemoryStream CodedPicture(int adobeTransform)
    {
        var stream = new MemoryStream(Segments.Sum(segment => segment.Data.Length + segment.Coded.Length + 4) + 32);
        stream.Write([0xFF, JpegSegment.StartOfImage]);
        JpegSegment.Adobe(adobeTransform).Write(stream);
        JpegSegment? restarts = null;
        foreach (JpegSegment segment in Segments.Where(segment => !segment.IsMetadata))
        {
            // ImageSharp carries its count to the next restart over from scan to scan, unless told the interval again.
            restarts = segment.Marker == JpegSegment.RestartInterval ? segment : restarts;
            if (segment.Marker == JpegSegment.StartOfScan)
            {
                restarts?.Write(stream);
            }

            segment.Write(stream);
        }

        stream.Write([0xFF, JpegSegment.EndOfImage]);
        return stream;
    }

    /// <summary>Skips padding, and the markers that have no data.</summary>
    private static byte NextMarker(Reading file, JpegScanChecker? checker)
    {
        for (byte previous = 0; ;)
        {
            if (file.Remaining == 0 && checker is { IsComplete: true })
            {
                // Some phones leave the end marker out. Every block was there, so nothing is missing.
                file.Work.Warn($"The file lacks its end marker, but the picture is complete.");
                return JpegSegment.EndOfImage;
            }

            byte value = file.TakeByte();
            if (previous == 0xFF && value is not (0 or 1 or 0xFF
                or (>= JpegSegment.FirstRestart and <= JpegSegment.StartOfImage)))
            {
                return value;
            }

            previous = value;
        }
    }
}
