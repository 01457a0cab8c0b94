namespace EdgeSmoothing.Codecs;

/// <summary>What a TIFF keeps for itself: each page's descriptive tags, and how its samples were stored.</summary>
internal sealed record TiffMetadata(IReadOnlyList<TagDirectory> PageTags) : FormatExtras(ImageFormat.Tiff)
{
    /// <summary>Descriptive tags of the first directory that EXIF has too, so they can travel to other formats.</summary>
    private static readonly HashSet<int> ExifTags =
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

    public bool IsInverted { get; init; }

    public bool IsPremultiplied { get; init; }

    public long ExtraSample { get; init; } = TiffPage.PlainAlpha;

    public override IEnumerable<string> Contents => PageTags[0].Entries.Select(entry => entry.Id switch
    {
        Tag.ImageJData => "ImageJ labels and look-up tables",
        _ when MapTags.Contains(entry.Id) => "position on the map",
        _ when !ExifTags.Contains(entry.Id) && !OwnTags.Contains(entry.Id) => "private TIFF tags",
        _ => null,
    }).OfType<string>().Distinct();

    public static FileMetadata Read(TiffPage page)
    {
        TagDirectory tags = MakerNote.WithoutFixed(page.Tags);
        VoxelSize? voxels = ImageJDescription.Parse(tags.Text(Tag.Description))?.VoxelSizeIn(tags);
        bool describesLayout = IsLayout(tags.Text(Tag.Description)), upright = tags.Number(Tag.Orientation, 1) == 1;
        TagDirectory exif = tags.Where(
            id => ExifTags.Contains(id) && !(id == Tag.Description && describesLayout) && !(id == Tag.Orientation && upright));
        TagEntry[] kept =
        [
            .. tags.Entries.Where(entry => entry.Type == TagEntry.Ascii
                || ExifTags.Contains(entry.Id) || MapTags.Contains(entry.Id) || OwnTags.Contains(entry.Id)),
        ];
        return new FileMetadata
        {
            Icc = tags[Tag.Icc]?.Value,
            Xmp = tags[Tag.Xmp]?.Value,
            Iptc = tags[Tag.Iptc]?.Value ?? PhotoshopResources.FindIptc(tags[Tag.Photoshop]?.Value),
            Exif = exif.Entries.Count > 0 ? TagStream.Serialize(exif) : null,
            Resolution = voxels is null ? Exif.ResolutionOf(tags) : null,
            VoxelSize = voxels,
            LeftBehind =
            [
                .. tags.Entries.Except(kept).Where(
                    entry => entry.Id == Tag.SubDirectories || (entry.Id >= 32768 && entry.Value.Length > 8))
                    .Select(entry => entry.Id == Tag.SubDirectories ? "reduced copies" : $"private TIFF tag {entry.Id}"),
                .. MakerNote.IsFixedIn(page.Tags) ? [MakerNote.Name] : Array.Empty<string>(),
            ],
            Extras = new TiffMetadata([tags with { Entries = kept }])
            {
                IsInverted = TiffColor.IsInverted(page),
                IsPremultiplied = TiffColor.IsPremultiplied(page),
                ExtraSample = page.ExtraSample,
            },
        };
    }

    /// <summary>The descriptive tags for one page of the file being written.</summary>
    public static TagDirectory TagsFor(Writing job, int z, ByteOrder order)
    {
        FileMetadata metadata = job.Metadata;
        TagDirectory? own = (metadata.Extras as TiffMetadata)?.PageTags.ElementAtOrDefault(z);
        if (own?[Tag.ImageJData] is not null && own.Order != order)
        {
            job.Work.Warn($"The BigTIFF file does not keep the image's ImageJ labels and look-up tables.");
            own = own.Where(id => id is not (Tag.ImageJData or Tag.ImageJCounts));
        }

        TagDirectory tags =
            (own ?? (z == 0 ? FromExif(metadata.Exif, job.Work) : null) ?? new(order, [])).InOrder(order);

        // The shared profiles may have changed on import, so they replace the first page's own.
        bool turned = tags.Number(Tag.Orientation, 1) != 1
            || (z == 0 && metadata.Resolution != Exif.ResolutionOf(tags) && metadata.VoxelSize is null);
        tags = tags.Where(id => id != Tag.Orientation && !(id == Tag.Icc && metadata.Icc is null));
        (int, int, byte[]?)[] profiles =
        [
            (Tag.Icc, TagEntry.Undefined, metadata.Icc),
            (Tag.Xmp, TagEntry.Byte, metadata.Xmp),
            (Tag.Iptc, TagEntry.Undefined, metadata.Iptc),
        ];
        foreach ((int id, int type, byte[]? value) in profiles)
        {
            tags = value is not null && z == 0 ? tags.With(new TagEntry(id, type, value)) : tags;
        }

        if (tags[Tag.XResolution] is null || turned)
        {
            tags = metadata.VoxelSize is { } voxels
                ? tags.WithRatio(Tag.XResolution, 1 / voxels.X).WithRatio(Tag.YResolution, 1 / voxels.Y)
                .WithShort(Tag.ResolutionUnit, 1)
                : metadata.Resolution is { } resolution ? Exif.WithResolution(tags, resolution) : tags;
        }

        return z == 0 ? Describe(tags, job) : tags;
    }

    public override FormatExtras WithoutPersonalData() => this with
    {
        PageTags =
        [
            .. PageTags.Select(tags => tags.Where(
                id => id is Tag.XResolution or Tag.YResolution or Tag.ResolutionUnit or Tag.Icc or 297 or 318 or 319
                || (id == Tag.Description && ImageJDescription.Parse(tags.Text(id)) is not null))),
        ],
    };

    private static TagDirectory? FromExif(byte[]? exif, Work work)
    {
        TagDirectory? tags = Exif.Parse(exif);
        if (exif is not null && tags is null or { IsDamaged: true })
        {
            work.Warn($"The image's EXIF data is damaged, and the TIFF file keeps only what could be read of it.");
        }

        if (MakerNote.IsFixedIn(tags))
        {
            work.Warn($"The TIFF file does not keep the image's {MakerNote.Name}, which moving would garble.");
        }

        return tags is null ? null : MakerNote.WithoutFixed(tags).Where(ExifTags.Contains);
    }

    /// <summary>Whether a description tells programs how the pages are arranged: ImageJ's, OME's or tifffile's.</summary>
    private static bool IsLayout(string description) => ImageJDescription.Parse(description) is not null
        || description.Contains("<OME", StringComparison.Ordinal)
        || description.StartsWith("{\"shape\"", StringComparison.Ordinal);

    private static TagDirectory Describe(TagDirectory tags, Writing job)
    {
        (Image image, string text) = (job.Image, tags.Text(Tag.Description));
        if (ImageJDescription.Parse(text) is { } own && own.Images == image.Depth)
        {
            return job.KeepsSampleType
                ? tags
                : tags.WithText(Tag.Description, own.With("min", null).With("max", null).ToString());
        }

        if (IsLayout(text) && (!job.KeepsSampleType || ImageJDescription.Parse(text) is not null))
        {
            job.Work.Warn($"The image's description no longer matches its samples and was left out.");
            (tags, text) = (tags.Where(id => id != Tag.Description), "");
        }

        if (text.Length > 0 || (!image.IsVolume && job.Metadata.VoxelSize is null))
        {
            return tags;
        }

        ImageJDescription description = ImageJDescription.Empty.With("images", image.Depth).With("slices", image.Depth)
            .With("unit", job.Metadata.VoxelSize?.Unit).With("spacing", (float?)job.Metadata.VoxelSize?.Z);
        return tags.WithText(Tag.Description, description.ToString());
    }
}
