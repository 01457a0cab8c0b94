namespace EdgeSmoothing.Codecs;

/// <summary>The little that must be understood of EXIF data. Data that cannot be parsed still travels, unchanged.</summary>
internal static class Exif
{
    /// <summary>What precedes the data in JPEG, and by some writers' mistake in PNG and WebP too.</summary>
    public static ReadOnlySpan<byte> Prefix => "Exif\0\0"u8;

    public static byte[] WithoutPrefix(byte[] data) => data.AsSpan().StartsWith(Prefix) ? data[Prefix.Length..] : data;

    public static TagDirectory? Parse(byte[]? data)
    {
        try
        {
            return data is null
                ? null
                : new TagStream(new MemoryStream(data, writable: false)) { IsLenient = true }.ReadChain().FirstOrDefault();
        }
        catch (ImageException)
        {
            return null;
        }
    }

    public static Resolution? ResolutionOf(TagDirectory? tags) => tags?.Number(Tag.ResolutionUnit, 2) is 2 or 3
        ? Resolution.From(
            tags.Ratio(Tag.XResolution),
            tags.Ratio(Tag.YResolution),
            tags.Number(Tag.ResolutionUnit, 2) == 3 ? Resolution.InchesPerCentimetre : 1)
        : null;

    public static TagDirectory WithResolution(TagDirectory tags, Resolution resolution) =>
        tags.WithRatio(Tag.XResolution, resolution.X).WithRatio(Tag.YResolution, resolution.Y).WithShort(Tag.ResolutionUnit, 2);

    /// <summary>
    /// The data with another first directory. That is appended and all else stays where it is, for the maker note's sake.
    /// </summary>
    public static byte[] Amend(byte[] data, TagDirectory tags)
    {
        using var stream = new MemoryStream();
        stream.Write(data);
        new TagStream(stream)
            .ReplaceChain([tags with { Entries = [.. tags.Entries.Select(entry => entry with { Child = null })] }]);

        // The new directory ends with its link to the thumbnail's.
        stream.Position = stream.Length - 4;
        stream.Write(data.AsSpan((int)tags.NextPosition, Math.Min(4, data.Length - (int)tags.NextPosition)));
        return stream.ToArray();
    }

    /// <summary>
    /// The data for pixels that have been turned upright. It is patched in place, because makers' notes hold offsets
    /// that moving anything would break. The thumbnail is unlinked, since it would now show sideways.
    /// </summary>
    public static byte[] MarkUpright(byte[] data, TagDirectory tags, bool transposed)
    {
        byte[] patched = [.. data];
        Put(tags[Tag.Orientation], 1);
        patched.AsSpan((int)tags.NextPosition, Math.Min(4, data.Length - (int)tags.NextPosition)).Clear();
        if (transposed)
        {
            Swap(tags, Tag.Width, Tag.Height);
            Swap(tags, Tag.XResolution, Tag.YResolution);
            Swap(tags[Tag.ExifDirectory]?.Child, Tag.PixelXDimension, Tag.PixelYDimension);
        }

        return patched;

        void Put(TagEntry? entry, long value)
        {
            if (entry is { Count: 1 })
            {
                tags.Order.Write(patched, (int)entry.Position, entry.Value.Length, value);
            }
        }

        void Swap(TagDirectory? directory, int first, int second)
        {
            if (directory?[first] is { Count: 1 } a && directory[second] is { Count: 1 } b)
            {
                Put(a, (long)tags.Order.Read(b.Value, 0, b.Value.Length));
                Put(b, (long)tags.Order.Read(a.Value, 0, a.Value.Length));
            }
        }
    }
}
