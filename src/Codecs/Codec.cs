namespace EdgeSmoothing.Codecs;

/// <summary>One file format: how to recognise, read and write it, and what it can hold.</summary>
internal abstract class Codec
{
    private protected static readonly SampleType[] EightBits = [SampleType.UInt8];
    private protected static readonly SampleType[] UpToSixteenBits = [SampleType.UInt8, SampleType.UInt16];

    public abstract ImageFormat Format { get; }

    public abstract string Name { get; }

    /// <summary>In lower case, the usual one first.</summary>
    public abstract IReadOnlyList<string> Extensions { get; }

    public abstract IReadOnlyList<SampleType> SampleTypes { get; }

    public abstract Holds Holds { get; }

    public virtual int MaxSide => int.MaxValue;

    /// <param name="head">The file's first bytes, padded with zeros to <see cref="Formats.HeadLength"/>.</param>
    public abstract bool Recognizes(ReadOnlySpan<byte> head);

    /// <summary>One entry, unless the file holds pages that cannot be stacked.</summary>
    public abstract IReadOnlyList<Decoded> Read(Reading file);

    /// <param name="output">Empty, seekable and readable.</param>
    public abstract void Write(Writing job, Stream output);

    /// <summary>For writing the numbered images of one file back as one.</summary>
    public virtual ISeriesWriter BeginSeries(Stream output, int images) =>
        throw Problems.CannotHold($"its source has {images} images and {Name} holds one. Use -Format Tiff, or a folder");
}

/// <summary>What a format has room for, besides one page of grey or RGB.</summary>
[Flags]
internal enum Holds
{
    Nothing = 0,
    Alpha = 1,
    Pages = 2,
    Icc = 4,
    Exif = 8,
    Xmp = 16,
    Iptc = 32,
    Resolution = 64,

    /// <summary>Axes, voxel size and calibration.</summary>
    Measurements = 128,
    Bands = 256,
    NoData = 512,
    PhotoMetadata = Icc | Exif | Xmp | Iptc | Resolution,
}

/// <summary>An image as its file stores it, before it is turned upright.</summary>
internal sealed record Decoded(Raster Pixels, SampleType SampleType, FileMetadata Metadata)
{
    public bool IsVolume { get; init; }
}
