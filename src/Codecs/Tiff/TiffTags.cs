using System.Globalization;
using System.Text.RegularExpressions;

namespace EdgeSmoothing.Codecs;

/// <summary>The descriptive tags of a page that is being written, each mended or dropped if it would no longer be true.</summary>
internal static partial class TiffTags
{
    public static TagDirectory For(Writing job, int page, ByteOrder order)
    {
        FileMetadata metadata = job.Metadata;
        TagDirectory? own = (metadata.Extras as TiffMetadata)?.PageTags.ElementAtOrDefault(page);
        TagDirectory tags = (own ?? (page == 0 ? FromExif(metadata.Exif, job.Work) : null) ?? new(order, [])).InOrder(order);

        // The shared profiles may have changed on import, so they replace the first page's own.
        bool stale = !metadata.IsAsStored || (page == 0 && metadata.Resolution != Exif.ResolutionOf(tags));
        tags = tags.Where(id => id != Tag.Orientation && !(id == Tag.Icc && metadata.Icc is null));
        (int, int, byte[]?)[] profiles =
            [(Tag.Icc, TagEntry.Undefined, metadata.Icc), (Tag.Xmp, TagEntry.Byte, metadata.Xmp),
                (Tag.Iptc, TagEntry.Undefined, metadata.Iptc)];
        foreach ((int id, int type, byte[]? value) in profiles)
        {
            tags = value is not null && page == 0 ? tags.With(new TagEntry(id, type, value)) : tags;
        }

        if ((tags[Tag.XResolution] is null || stale) && metadata.Resolution is { } resolution)
        {
            tags = Exif.WithResolution(tags, resolution);
        }

        return WithDisplayRanges(WithMapNotes(tags, job), job.Mapping);
    }

    /// <summary>ImageJ reads pixels per unit from the resolution.</summary>
    public static TagDirectory WithVoxelSize(TagDirectory tags, VoxelSize size) =>
        Math.Abs((tags.Ratio(Tag.XResolution) * size.X) - 1) < 1e-9 && Math.Abs((tags.Ratio(Tag.YResolution) * size.Y) - 1) < 1e-9
            ? tags
            : tags.WithRatio(Tag.XResolution, 1 / size.X).WithRatio(Tag.YResolution, 1 / size.Y).WithShort(Tag.ResolutionUnit, 1);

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

        return tags is null ? null : MakerNote.WithoutFixed(tags).Where(TiffMetadata.ExifTags.Contains);
    }

    /// <summary>
    /// GDAL's mark for no data. Its statistics hold for no filtered image, and its scale only for the same samples.
    /// </summary>
    private static TagDirectory WithMapNotes(TagDirectory tags, Writing job)
    {
        if (job.Metadata.NoData is { } mark)
        {
            tags = tags.WithText(Tag.NoData, mark.ToString("R", CultureInfo.InvariantCulture));
        }
        else if (!tags.Text(Tag.NoData).Contains("nan", StringComparison.OrdinalIgnoreCase) || !job.SampleType.IsFloat())
        {
            tags = tags.Where(id => id != Tag.NoData);
        }

        string notes = Statistics().Replace(tags.Text(Tag.MapNotes), "");
        if (!job.Mapping.IsIdentity && Scales().IsMatch(notes))
        {
            job.Work.Warn($"The image's GDAL scale and offset do not hold for the new samples, and were left out.");
            notes = Scales().Replace(notes, "");
        }

        return notes.Length > 0 ? tags.WithText(Tag.MapNotes, notes) : tags;
    }

    /// <summary>
    /// ImageJ's own data is a header of kinds and counts, then the blocks, whose lengths another tag gives. The block of the kind
    /// "rang" holds each channel's display range, as doubles.
    /// </summary>
    private static TagDirectory WithDisplayRanges(TagDirectory tags, SampleMapping mapping)
    {
        const long Ranges = 0x72616E67;
        long[] lengths = tags.Numbers(Tag.ImageJCounts);
        if (mapping.IsIdentity || tags[Tag.ImageJData] is not { } entry || lengths.Length == 0
            || lengths.Sum() > entry.Value.Length)
        {
            return tags;
        }

        byte[] data = [.. entry.Value];
        for (long at = 4, block =
            1; at + 8 <= lengths[0] && block < lengths.Length; block += tags.Order.U32(data, at + 4), at += 8)
        {
            long start = lengths.Take((int)block).Sum(), end =
                tags.Order.U32(data, at) == Ranges ? start + lengths[block] : start;
            for (long place = start; place + 8 <= end; place += 8)
            {
                double limit = BitConverter.UInt64BitsToDouble(tags.Order.Read(data, place, 8));
                tags.Order.Write(data, (int)place, 8, BitConverter.DoubleToInt64Bits(mapping.Apply(limit)));
            }
        }

        return tags.With(entry with { Value = data });
    }

    [GeneratedRegex("""\s*<Item name="STATISTICS_[^<]*</Item>""")]
    private static partial Regex Statistics();

    [GeneratedRegex("""\s*<Item [^>]*role="(scale|offset)"[^<]*</Item>""")]
    private static partial Regex Scales();
}
