using System.Globalization;

namespace EdgeSmoothing.Codecs;

/// <summary>What a TIFF keeps for itself: each page's descriptive tags, and how its samples were stored.</summary>
internal sealed record TiffMetadata(IReadOnlyList<TagDirectory> PageTags) : FormatExtras(ImageFormat.Tiff)
{
    /// <summary>Descriptive tags of the first directory that EXIF has too, so they can travel to other formats.</summary>
    public static readonly HashSet<int> ExifTags =
        [269, Tag.Description, 271, 272, Tag.Orientation, 285, 305, 306, 315, 316, 18246, 18249, 33432, Tag.ExifDirectory,
            Tag.GpsDirectory, 40091, 40092, 40093, 40094, 40095];

    /// <summary>GeoTIFF's position on the map, and GDAL's notes on it.</summary>
    private static readonly HashSet<int> MapTags = [33550, 33922, 34264, 34735, 34736, 34737, 42112, 42113];

    /// <summary>
    /// Other tags that are known to stay true in a rewritten file. Unknown ones may hold offsets into the old file, so
    /// only their text is kept.
    /// </summary>
    private static readonly HashSet<int> OwnTags =
        [Tag.XResolution, Tag.YResolution, Tag.ResolutionUnit, 286, 287, 297, 318, 319, Tag.Xmp, Tag.Iptc, Tag.Photoshop, Tag.Icc,
            Tag.ImageJCounts, Tag.ImageJData];

    public TiffDescriptions Descriptions { get; init; } = TiffDescriptions.None;

    /// <summary>The numbers of the pages' directories in the source.</summary>
    public int[] Directories { get; init; } = [];

    /// <summary>How many samples a pixel had in the source.</summary>
    public int Samples { get; init; }

    /// <summary>If those became pages, what the source said of the ones after its colours; otherwise empty.</summary>
    public long[] Bands { get; init; } = [];

    public bool IsPlanar { get; init; }

    public bool HasLookUpTable { get; init; }

    /// <summary>Whether zero was white, and the samples were turned round on import.</summary>
    public bool IsInverted { get; init; }

    /// <summary>Whether zero is white, and the samples are as they were stored.</summary>
    public bool ShowsInverted { get; init; }

    public bool IsPremultiplied { get; init; }

    public long ExtraSample { get; init; } = TiffPage.PlainAlpha;

    public override IEnumerable<string> Contents => PageTags[0].Entries.Select(entry => entry.Id switch
    {
        Tag.ImageJData => "ImageJ labels and look-up tables",
        Tag.ColorMap => "look-up table",
        Tag.NoData => null,
        _ when MapTags.Contains(entry.Id) => "position on the map",
        _ when !ExifTags.Contains(entry.Id) && !OwnTags.Contains(entry.Id) => "private TIFF tags",
        _ => null,
    }).Concat(
    [
        Descriptions.Ome is null ? null : "OME description", Descriptions.Shaped is { SaysMore: true } ? "tifffile description"
            : null,
        Descriptions.ImageJ is { HasCurve: true } ? "calibration curve" : null,
    ]).OfType<string>().Distinct();

    public static FileMetadata Read(TiffPage page)
    {
        TagDirectory tags = MakerNote.WithoutFixed(page.Tags);
        TagDirectory exif = tags.Where(id => ExifTags.Contains(id) && !(id == Tag.Orientation && tags.Number(id, 1) == 1))
            .WithTexts(Tag.Description, tags.Texts(Tag.Description).Where(text => !TiffDescriptions.IsLayout(text)).Take(1));
        bool table = TiffColor.HasLookUpTable(page);
        TagEntry[] kept =
        [
            .. tags.Entries.Where(entry => entry.Type == TagEntry.Ascii || (entry.Id == Tag.ColorMap && table)
                || ExifTags.Contains(entry.Id) || MapTags.Contains(entry.Id) || OwnTags.Contains(entry.Id)),
        ];
        return new FileMetadata
        {
            Icc = tags[Tag.Icc]?.Value,
            Xmp = tags[Tag.Xmp]?.Value,
            Iptc = tags[Tag.Iptc]?.Value ?? PhotoshopResources.FindIptc(tags[Tag.Photoshop]?.Value),
            Exif = exif.Entries.Count > 0 ? TagStream.Serialize(exif) : null,
            Resolution = Exif.ResolutionOf(tags),
            NoData = double.TryParse(tags.Text(Tag.NoData), NumberStyles.Float, CultureInfo.InvariantCulture, out double mark)
                && double.IsFinite(mark) && !TiffColor.IsInverted(page) && (table || page.Photometric != TiffPage.Indexed)
                    ? mark
                    : null,
            HasBand = page is { Samples: 4, Photometric: TiffPage.Rgb, ExtraSample: TiffPage.UnspecifiedExtra },
            LeftBehind =
            [
                .. tags.Entries.Except(kept).Where(
                    entry => entry.Id == Tag.SubDirectories || (entry.Id >= 32768 && entry.Value.Length > 8))
                    .Select(entry => entry.Id == Tag.SubDirectories ? "reduced copies" : $"private TIFF tag {entry.Id}"),
                .. MakerNote.IsFixedIn(page.Tags) ? [MakerNote.Name] : Array.Empty<string>(),
            ],
            Extras = new TiffMetadata([tags with { Entries = kept }])
            {
                Samples = page.Samples,
                Bands = page.IsMultichannel ? [.. page.Tags.Numbers(Tag.ExtraSamples).Select(kind => kind is 1 or 2 ? kind : 0)
                    .Concat(new long[page.Samples]).Take(page.Samples - page.ColorSamples)] : [],
                IsPlanar = page.IsPlanar,
                HasLookUpTable = table,
                IsInverted = TiffColor.IsInverted(page),
                ShowsInverted =
                    page is { Photometric: TiffPage.WhiteIsZero, IsMultichannel: false } && !TiffColor.IsInverted(page),
                IsPremultiplied = TiffColor.IsPremultiplied(page),
                ExtraSample = page.ExtraSample,
            },
        };
    }

    /// <summary>What says how to show the samples stays. Places on a map or a stage, and ImageJ's outlines, do not.</summary>
    public override (FormatExtras? Kept, string? Lost) Cropped(Tile region) => (
        (TiffMetadata)WithoutPersonalData() with { Descriptions = TiffDescriptions.None },
        Contents.Where(name => name != "look-up table").ToArray() is { Length: > 0 } lost ? string.Join(", ", lost) : null);

    public override FormatExtras WithoutPersonalData() => this with
    {
        PageTags =
        [
            .. PageTags.Select(tags => tags.Where(
                id => id is Tag.XResolution or Tag.YResolution or Tag.ResolutionUnit or Tag.Icc or 297 or 318 or 319
                    or Tag.ColorMap)),
        ],
    };
}
