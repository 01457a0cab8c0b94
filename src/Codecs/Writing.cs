namespace EdgeSmoothing.Codecs;

/// <summary>
/// An image on its way into a format: what will be stored, with a warning or an error for whatever does not fit.
/// </summary>
internal sealed class Writing
{
    private readonly IntensityRange _target;

    public Writing(Image image, Codec codec, WriteOptions options, Work work)
    {
        FileMetadata metadata = FileMetadata.Of(image);
        if (image.Info.IsSigned)
        {
            (options, metadata) = ForSignedLayer(options, metadata);
        }

        if (metadata.AsStored is (Turn turn, { } stored) && codec.Format == ImageFormat.Jpeg && !options.StripMetadata)
        {
            (image, metadata) = (new(turn.Inverse.Apply(image.Pixels, consume: false, work), image.Info), stored);
        }

        if (metadata.Extras is JpegMetadata && codec.Format != ImageFormat.Jpeg)
        {
            metadata = metadata with { Xmp = Xmp.WithoutAttachments(metadata.Xmp, work) };
        }

        if (image is { Channels: 4, HasAlpha: false } && !codec.Holds.HasFlag(Holds.Bands))
        {
            work.Warn($"The {codec.Name} file does not keep the image's fourth band.");
            image = new(image.Pixels.Select(0, image.Depth, 0, 3), image.Info);
        }

        (Image, Options, Work) = (image, options, work);
        if (image.Depth > 1 && !codec.Holds.HasFlag(Holds.Pages))
        {
            throw Problems.CannotHold($"the image has {image.Depth} pages and {codec.Name} holds one. Use -Format Tiff");
        }

        if (Math.Max(image.Width, image.Height) > codec.MaxSide)
        {
            throw Problems.CannotHold($"{codec.Name} holds at most {codec.MaxSide} pixels a side. Use -Format Tiff");
        }

        SampleType = ChooseSampleType(codec);
        Channels = codec.Holds.HasFlag(Holds.Alpha) ? image.Channels : image.ColorChannels;
        if (Channels < image.Channels && Samples.FiniteSpan(
            image.Pixels.Select(0, image.Depth, Channels, 1).Planes).Low < image.White)
        {
            work.Warn($"{codec.Name} has no transparency, so the image is laid over white.");
        }

        _target = ChooseTarget(codec, metadata);
        Mapping = SampleMapping.Between(image.Pixels.Range, _target);
        Metadata = Converted(options.StripMetadata ? metadata.WithoutPersonalData() : metadata);
        if (Metadata.LostIn(codec).ToArray() is { Length: > 0 } lost)
        {
            work.Warn($"The {codec.Name} file does not keep the image's {string.Join(", ", lost)}.");
        }
    }

    public Image Image { get; }

    public WriteOptions Options { get; }

    public Work Work { get; }

    /// <summary>As it holds for the samples that are stored.</summary>
    public FileMetadata Metadata { get; }

    public SampleMapping Mapping { get; }

    public long SourceBytes => (Image.Info.Origin as SourceFile)?.State.Length ?? 0;

    public SampleType SampleType { get; }

    /// <summary>The image's channels, less alpha if the format has none.</summary>
    public int Channels { get; }

    public bool KeepsSampleType => SampleType == Image.SampleType;

    /// <summary>Packs rows in the chosen type and channels; codecs adjust it with a <c>with</c> expression.</summary>
    public RowPacker Packer(bool bigEndian = false) => new(Image, SampleLayout.Of(SampleType, bigEndian))
    {
        Channels = [.. Enumerable.Range(0, Channels)],
        Target = _target,
    };

    /// <summary>
    /// The source's own largest value (1 for bilevel, 4095 for 12 bits) if it had an unusual one and the samples still
    /// fit it. A filtered bilevel scan has greys, so it moves up to 8 bits.
    /// </summary>
    public int? NarrowMaximum() => Options.BitDepth is null && KeepsSampleType && Metadata.StoredMaximum is { } maximum
        && (SampleType == SampleType.UInt16 || Image.Pixels.Planes.All(plane => NarrowSamples.Fit(plane, maximum)))
            ? maximum
            : null;

    /// <summary>0 to 1 for a picture. A signed layer is scaled alike and keeps its zero, so the files of parts add up.</summary>
    private static IntensityRange UnitWide(IntensityRange range) =>
        new(range.Low / (range.High - range.Low), range.High / (range.High - range.Low));

    /// <summary>
    /// Drops the ways of storing the source that do not suit a layer, which has negative samples and no alpha.
    /// </summary>
    private static (WriteOptions, FileMetadata) ForSignedLayer(WriteOptions options, FileMetadata metadata) =>
    (
        options.Format == ImageFormat.Nifti && metadata.Extras is NiftiHeader { Scaling: not null }
            ? options with { BitDepth = options.BitDepth ?? 32 }
            : options,
        metadata with
        {
            StoredMaximum = metadata.StoredMaximum > byte.MaxValue ? metadata.StoredMaximum : null,
            Extras = metadata.Extras is TiffMetadata tags ? tags with { IsPremultiplied = false } : metadata.Extras,
        });

    /// <summary>The file's values for the image's black and white.</summary>
    private IntensityRange ChooseTarget(Codec codec, FileMetadata metadata)
    {
        IntensityRange own = Image.Pixels.Range;

        // Samples of 12 bits keep their numbers only where the file can say that 4095 is white, or has no white at all.
        bool keepsNumbers = KeepsSampleType && Options.BitDepth is null && (codec.Format is ImageFormat.Pnm or ImageFormat.Nifti
            || (codec.Format == ImageFormat.Tiff && NarrowSamples.BitsOf(metadata.StoredMaximum) is not null));
        IntensityRange target =
            Options.BitDepth == 32 && metadata.Calibration is { } scale ? new(scale.ValueOf(own.Low), scale.ValueOf(own.High))
            : SampleType.IsUnsigned() ? (keepsNumbers ? new(0, own.High - own.Low) : IntensityRange.OfUnsigned(SampleType.Bits()))
            : Image.SampleType.IsUnsigned() ? UnitWide(own)
            : own;
        bool isPicture = !codec.Holds.HasFlag(Holds.Measurements);
        return isPicture && metadata.Extras is TiffMetadata { ShowsInverted: true } && !Image.HasAlpha
            ? new(target.High, target.Low)
            : target;
    }

    /// <summary>Moves what speaks of sample values along with them.</summary>
    private FileMetadata Converted(FileMetadata metadata)
    {
        if (Mapping.IsIdentity)
        {
            return metadata;
        }

        // Between whole numbers the mark may come to share its value with real samples.
        bool keepsMark = SampleType.IsFloat() || (Image.SampleType.IsUnsigned() && Mapping.Factor >= 1);
        double? mark = metadata.NoData is { } old && keepsMark ? Mapping.Apply(old) : null;
        return metadata with
        {
            Calibration = metadata.Calibration?.After(Mapping.Factor, Mapping.Shift),
            NoData = mark is null ? null : SampleType.IsFloat() ? (float)mark : Math.Round(mark.Value),
            LeftBehind =
                metadata.NoData is null || keepsMark ? metadata.LeftBehind : [.. metadata.LeftBehind, "mark for no data"],
        };
    }

    private SampleType ChooseSampleType(Codec codec)
    {
        SampleType own = Image.SampleType;
        if (Options.BitDepth is { } bits)
        {
            SampleType asked = bits == 32 ? SampleType.Float32
                : own.Bits() == bits && codec.SampleTypes.Contains(own) ? own
                : bits == 16 ? SampleType.UInt16 : SampleType.UInt8;
            return codec.SampleTypes.Contains(asked) ? asked : throw Problems.CannotHold($"{codec.Name} has no {bits}-bit form");
        }

        if (codec.SampleTypes.Contains(own))
        {
            return own;
        }

        SampleType nearest =
            own.Bits() > 8 && codec.SampleTypes.Contains(SampleType.UInt16) ? SampleType.UInt16 : SampleType.UInt8;
        string loss = FormattableString.Invariant(
            $"{Image.Black:G7} to {Image.White:G7} is saved as {nearest.Bits()}-bit black to white");
        string remedy = $"TIFF keeps them exactly; -BitDepth {nearest.Bits()} accepts the loss";
        Work.Warn($"{codec.Name} cannot hold {own} samples, so {loss}. {remedy}.");
        return nearest;
    }
}
