namespace EdgeSmoothing.Codecs;

/// <summary>The comments and application segments that a JPEG keeps for itself.</summary>
internal sealed record JpegMetadata(IReadOnlyList<JpegSegment> Segments) : FormatExtras(ImageFormat.Jpeg)
{
    public JpegTrailer? Trailer { get; init; }

    /// <summary>
    /// Whether other pictures in the file, such as a gain map or a depth map, lie over the main one as it is stored.
    /// </summary>
    public bool HasAlignedPictures => Trailer is { Index: not null } or { Data.Span: [0xFF, JpegSegment.StartOfImage, ..] }
        || Segments.Any(segment => segment.Marker == JpegSegment.App1);

    public override IEnumerable<string> Contents => Segments.Select(segment =>
        segment.Marker == JpegSegment.Comment ? "JPEG comment"
            : segment.Marker == JpegSegment.App1 ? "extended XMP data" : null)
        .Append(Trailer is null ? null : "appended data (such as a preview, a gain map or a video)").OfType<string>().Distinct();

    private static ReadOnlySpan<byte> Jfif => "JFIF\0"u8;

    private static ReadOnlySpan<byte> XmpPrefix => "http://ns.adobe.com/xap/1.0/\0"u8;

    private static ReadOnlySpan<byte> IccPrefix => "ICC_PROFILE\0"u8;

    private static ReadOnlySpan<byte> PhotoshopPrefix => "Photoshop 3.0\0"u8;

    public static FileMetadata Read(JpegStructure jpeg)
    {
        JpegCoding coding = jpeg.Coding;
        var metadata = new FileMetadata { LossyQuality = coding.Quality, Jpeg = coding };
        List<JpegSegment> kept = [], profile = [];
        var resources = new List<byte>();
        foreach (JpegSegment segment in jpeg.Segments.Where(segment => segment.IsMetadata))
        {
            byte[] data = segment.Data;
            if (segment.Is(JpegSegment.App0, Jfif) && data.Length >= 12 && data[7] is 1 or 2)
            {
                double unit = data[7] == 2 ? Resolution.InchesPerCentimetre : 1;
                metadata =
                    metadata with { Resolution = Resolution.From(ByteOrder.Big.U16(data, 8), ByteOrder.Big.U16(data, 10), unit) };
            }
            else if (segment.Is(JpegSegment.App1, Exif.Prefix) && metadata.Exif is null)
            {
                metadata = metadata with { Exif = data[Exif.Prefix.Length..] };
            }
            else if (segment.Is(JpegSegment.App1, XmpPrefix) && metadata.Xmp is null)
            {
                metadata = metadata with { Xmp = data[XmpPrefix.Length..] };
            }
            else if (segment.Is(JpegSegment.App2, IccPrefix) && data.Length > IccPrefix.Length + 2)
            {
                profile.Add(segment);
            }
            else if (segment.Marker is not (JpegSegment.App0 or JpegSegment.App14)
                && !segment.Is(JpegSegment.App2, JpegTrailer.IndexPrefix))
            {
                // What is left out describes the old coding, or belongs to the trailer.
                kept.Add(segment);
                resources.AddRange(segment.Is(JpegSegment.App13, PhotoshopPrefix) ? data[PhotoshopPrefix.Length..] : []);
            }
        }

        return metadata with
        {
            Icc = profile.Count == 0
                ? null
                : [.. profile.OrderBy(part => part.Data[IccPrefix.Length])
                .SelectMany(part => part.Data[(IccPrefix.Length + 2)..])],
            Iptc = PhotoshopResources.FindIptc([.. resources]),
            Extras = new JpegMetadata(kept) { Trailer = JpegTrailer.Of(jpeg) },
        };
    }

    public static List<JpegSegment> Write(FileMetadata metadata, bool isRgb, Work work)
    {
        IReadOnlyList<JpegSegment> own = (metadata.Extras as JpegMetadata)?.Segments ?? [];

        // JFIF would declare the channels to be YCbCr.
        List<JpegSegment> segments =
            [isRgb ? JpegSegment.Adobe(0) : new(JpegSegment.App0, [.. Jfif, 1, 1, .. Density(metadata.Resolution), 0, 0])];
        AddWhole(Exif.Prefix, metadata.Exif, "EXIF");
        AddWhole(XmpPrefix, metadata.Xmp, "XMP");

        byte[][] profile = [.. (metadata.Icc ?? []).Chunk(JpegSegment.MaxData - IccPrefix.Length - 2)];
        if (Fits(profile.Length <= byte.MaxValue, "ICC"))
        {
            segments.AddRange(profile.Select(
                (part, i) => new JpegSegment(JpegSegment.App2, [.. IccPrefix, (byte)(i + 1), (byte)profile.Length, .. part])));
        }

        if (metadata.Iptc is { } iptc && !own.Any(segment => segment.Is(JpegSegment.App13, PhotoshopPrefix)))
        {
            segments.AddRange(PhotoshopResources.WrapIptc(iptc).Chunk(JpegSegment.MaxData - PhotoshopPrefix.Length)
                .Select(part => new JpegSegment(JpegSegment.App13, [.. PhotoshopPrefix, .. part])));
        }

        return [.. segments, .. own];

        void AddWhole(ReadOnlySpan<byte> prefix, byte[]? data, string name)
        {
            if (data is not null && Fits(prefix.Length + data.Length <= JpegSegment.MaxData, name))
            {
                segments.Add(new(JpegSegment.App1, [.. prefix, .. data]));
            }
        }

        bool Fits(bool fits, string name)
        {
            if (!fits)
            {
                work.Warn($"The image's {name} data is too large for JPEG and was left out.");
            }

            return fits;
        }
    }

    public override FormatExtras WithoutPersonalData() => new JpegMetadata([]);

    /// <summary>
    /// A unit and two 16-bit densities: per inch, per centimetre if that is the only way to fit, or a bare 1:1.
    /// </summary>
    private static byte[] Density(Resolution? resolution)
    {
        byte unit = resolution is null ? (byte)0 : Math.Max(resolution.X, resolution.Y) <= ushort.MaxValue ? (byte)1 : (byte)2;
        return [unit, .. Dots(resolution?.X), .. Dots(resolution?.Y)];

        byte[] Dots(double? perInch) =>
            ByteOrder.Big.Bytes(
                2,
                (long)Math.Clamp(
                    Math.Round((perInch ?? 1) * (unit == 2 ? Resolution.InchesPerCentimetre : 1)), 1, ushort.MaxValue));
    }
}
