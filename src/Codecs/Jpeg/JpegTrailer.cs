namespace EdgeSmoothing.Codecs;

/// <summary>
/// What follows a JPEG's end: a gain map, a preview, a video or a maker's notes. Most are found by counting back from the end
/// of the file. Further pictures are listed in a segment before the first, by the Multi-Picture Format (CIPA DC-007).
/// </summary>
/// <param name="Index">
/// That segment's tags, with offsets from the start of the trailer; null if there is none that is true.
/// </param>
internal sealed record JpegTrailer(ReadOnlyMemory<byte> Data, byte[]? Index)
{
    private const int PictureList = 0xB002;

    /// <summary>An entry of the list is a picture's kind, its size, its offset from the tags' header, and two links.</summary>
    private const int EntrySize = 16, SizeField = 4, OffsetField = 8;

    public static ReadOnlySpan<byte> IndexPrefix => "MPF\0"u8;

    /// <summary>Null if there is nothing but padding.</summary>
    public static JpegTrailer? Of(JpegStructure jpeg)
    {
        if (!jpeg.Trailer.Span.ContainsAnyExcept((byte)0, (byte)0xFF))
        {
            return null;
        }

        JpegSegment? index = jpeg.Segments.FirstOrDefault(segment => segment.Is(JpegSegment.App2, IndexPrefix));
        byte[]? tags = index?.Data[IndexPrefix.Length..];
        long shift = (index?.Position ?? 0) + IndexPrefix.Length - jpeg.TrailerPosition;
        bool isTrue = tags is not null && Move(tags, shift, firstSize: 0).All(
            offset => offset >= 0 && offset < jpeg.Trailer.Length
                && jpeg.Trailer.Span[(int)offset..] is [0xFF, JpegSegment.StartOfImage, ..]);
        return new(jpeg.Trailer, isTrue ? tags : null);
    }

    /// <summary>The segment that lists the pictures, if there is one.</summary>
    /// <param name="before">How many bytes of the file come before the segment.</param>
    /// <param name="after">How many follow it, up to the trailer.</param>
    public JpegSegment[] IndexBetween(long before, long after)
    {
        if (Index is null)
        {
            return [];
        }

        byte[] tags = [.. Index];
        Move(tags, tags.Length + after, firstSize: before + JpegSegment.Overhead + IndexPrefix.Length + tags.Length + after);
        return [new(JpegSegment.App2, [.. IndexPrefix, .. tags])];
    }

    /// <summary>
    /// Adds to the offsets of all pictures but the first, and returns them. A list that cannot be read gives −1.
    /// </summary>
    private static long[] Move(byte[] tags, long shift, long firstSize)
    {
        if (Exif.Parse(tags) is not { } directory || directory[PictureList] is not { Value.Length: >= 2 * EntrySize } list)
        {
            return [-1];
        }

        directory.Order.Write(tags, (int)list.Position + SizeField, 4, firstSize);
        var offsets = new long[(list.Value.Length / EntrySize) - 1];
        for (int i = 0; i < offsets.Length; i++)
        {
            int field = (int)list.Position + ((i + 1) * EntrySize) + OffsetField;
            directory.Order.Write(tags, field, 4, offsets[i] = directory.Order.U32(tags, field) + shift);
        }

        return offsets;
    }
}
