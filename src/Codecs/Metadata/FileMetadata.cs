namespace EdgeSmoothing.Codecs;

/// <summary>What a file held besides its samples. Profiles stay opaque bytes, in the form that all formats share.</summary>
internal sealed record FileMetadata : ImageMetadata
{
    public byte[]? Icc { get; init; }

    /// <summary>A TIFF header and directories, without JPEG's "Exif" prefix.</summary>
    public byte[]? Exif { get; init; }

    public byte[]? Xmp { get; init; }

    /// <summary>IPTC records, without Photoshop's wrapper.</summary>
    public byte[]? Iptc { get; init; }

    public Resolution? Resolution { get; init; }

    /// <summary>False once the pixels have been turned upright.</summary>
    public bool IsAsStored { get; init; } = true;

    /// <summary>Whether the file holds its own name, so that a copy under another would be wrong.</summary>
    public bool NamesItsFile { get; init; }

    /// <summary>The largest value that the file could store, when that is not its sample type's.</summary>
    public int? StoredMaximum { get; init; }

    /// <summary>For a lossy source, the quality that loses no more than it did; null for a lossless one.</summary>
    public int? LossyQuality { get; init; }

    /// <summary>How a JPEG, or the JPEG within a TIFF, was compressed.</summary>
    public JpegCoding? Jpeg { get; init; }

    /// <summary>The size of a lossy WebP's picture.</summary>
    public long? WebPBytes { get; init; }

    /// <summary>For a photo that was turned upright but goes back into JPEG as it was: that turn, and this before it.</summary>
    public (Turn Turn, FileMetadata Metadata)? AsStored { get; init; }

    /// <summary>What only the source's own format can hold.</summary>
    public FormatExtras? Extras { get; init; }

    /// <summary>Parts of the source that no export carries, named for the warning.</summary>
    public IReadOnlyList<string> LeftBehind { get; init; } = [];

    public static FileMetadata Of(Image image) => image.Info.Metadata as FileMetadata ?? new()
    {
        Axes = image.Info.Metadata?.Axes,
        VoxelSize = image.VoxelSize,
        TimeStep = image.TimeStep,
        NoData = image.NoData,
    };

    /// <summary>Keeps what says how to show and measure the image, and drops what says who, where and with what.</summary>
    public FileMetadata WithoutPersonalData() =>
        this with { Exif = null, Xmp = null, Iptc = null, Extras = Extras?.WithoutPersonalData(), LeftBehind = [] };

    public IEnumerable<string> LostIn(Codec codec)
    {
        (object? Value, Holds Room, string Name)[] parts =
        [
            (Icc, Holds.Icc, "ICC profile"), (Exif, Holds.Exif, "EXIF data"), (Xmp, Holds.Xmp, "XMP data"),
            (Iptc, Holds.Iptc, "IPTC data"),
            (Resolution, Holds.Resolution, "resolution"), (VoxelSize, Holds.Measurements, "voxel size"),
            (Calibration is { IsIdentity: false } ? Calibration : null, Holds.Measurements, "calibration"),
            (Axes?.All.Count > 1 ? Axes : null, Holds.Measurements, "axes"), (NoData, Holds.NoData, "mark for no data"),
        ];
        return parts.Where(part => part.Value is not null && !codec.Holds.HasFlag(part.Room)).Select(part => part.Name)
            .Concat(Extras is not null && Extras.Format != codec.Format ? Extras.Contents : [])
            .Concat(LeftBehind);
    }
}

/// <summary>Metadata that only one format understands.</summary>
internal abstract record FormatExtras(ImageFormat Format)
{
    /// <summary>Names for whatever a user would miss in another format.</summary>
    public abstract IEnumerable<string> Contents { get; }

    public abstract FormatExtras WithoutPersonalData();

    /// <summary>What is still true of a part of the picture, and a name for what is not if a user would miss it.</summary>
    public virtual (FormatExtras? Kept, string? Lost) Cropped(Tile region) => (null, Contents.FirstOrDefault());
}
