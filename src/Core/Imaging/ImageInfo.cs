using System.Collections.ObjectModel;

namespace EdgeSmoothing.Imaging;

/// <summary>Everything about an <see cref="Image"/> but its samples.</summary>
internal sealed record ImageInfo(string Name, SampleType SampleType)
{
    public string? SourcePath { get; init; }

    public ImageOrigin? Origin { get; init; }

    public ImageFormat? Format { get; init; }

    public bool IsVolume { get; init; }

    /// <summary>Which rectangle of its source's pages it is; null for all of them.</summary>
    public Tile? Crop { get; init; }

    public ImageMetadata? Metadata { get; init; }

    public IReadOnlyList<HistoryStep> History { get; init; } = ReadOnlyCollection<HistoryStep>.Empty;

    public IReadOnlyDictionary<string, Image> Maps { get; init; } = ReadOnlyDictionary<string, Image>.Empty;

    /// <summary>
    /// Whether the samples are differences, with zero at mid-grey. Unsigned file types store them with an offset.
    /// </summary>
    public bool IsSigned { get; init; }

    /// <summary>Whether it is a part of a decomposition, which should not be compressed as coarsely as its source.</summary>
    public bool IsPart { get; init; }

    /// <summary>
    /// Which part this is, if it came down the pipeline as one of a whole decomposition. Parts that are sent to one file
    /// add it to the file's name.
    /// </summary>
    public string? PartOfSet { get; init; }

    /// <summary>This for one part of a decomposition: "photo.png" becomes "photo.texture.png".</summary>
    public ImageInfo AsPart(string part)
    {
        // Parts should add up again, so they leave a format that loses detail, unless the image was renamed to ask for one.
        bool lossy = Format is ImageFormat.Jpeg or ImageFormat.WebP or ImageFormat.Gif or ImageFormat.Pdf
            && ImageNames.Split(Name).Extension == ImageNames.Split(SourcePath ?? "").Extension;
        string name = lossy ? ImageNames.Tagged(Name, part) : ImageNames.TaggedInFormat(Name, part);
        return this with { Name = name, Format = lossy ? null : Format, IsPart = true, PartOfSet = null };
    }
}
