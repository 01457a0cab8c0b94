namespace EdgeSmoothing.Codecs;

/// <summary>
/// One page of any TIFF, made to look like a classic TIFF of one page: a new header, a window onto the page's data in
/// the real file, and a directory of only the tags that decoding needs. LibTiff.NET cannot open a big-endian BigTIFF
/// or count past 32767 pages, and this way it parses no metadata either.
/// </summary>
internal sealed class TiffPageView : Stream
{
    private const int HeaderLength = 8;

    private readonly Stream _file;
    private readonly long _shift;
    private readonly long _tailStart;
    private readonly MemoryStream _head = new();
    private readonly MemoryStream _tail = new();

    public TiffPageView(Stream file, TiffPage page)
    {
        TagDirectory tags = page.Tags;
        long[] offsets = tags.Numbers(page.OffsetsTag), counts = tags.Numbers(page.CountsTag);
        Problems.Require(offsets.Length > 0, "a page has no pixel data");

        // Offsets move only when they must, since old-style JPEG has more of them in its own tags.
        bool far = file.Length > int.MaxValue;
        _file = file;
        _shift = far ? offsets.Min() - HeaderLength : 0;
        bool bounded = far && counts.Length == offsets.Length;
        _tailStart = (bounded ? offsets.Zip(counts, (at, count) => at + count).Max() : file.Length) - _shift;
        if (_tailStart > uint.MaxValue - (64 << 20))
        {
            throw new ImageException(ImageError.ImageTooLarge, "one page's data is spread over more than 4 GB");
        }

        _head.Write(tags.Order.IsBig ? "MM\0*\0\0\0\0"u8 : "II*\0\0\0\0\0"u8);
        TagEntry[] entries =
            [.. tags.Where(id => DescribesCoding(id) && !(id == Tag.Predictor && page.HasWidePredictor))
                .Entries.Select(entry => entry.Id == page.OffsetsTag
            ? Longs(entry.Id, offsets.Select(offset => offset - _shift))
            : entry.Id == page.CountsTag ? Longs(entry.Id, counts.Select(count => counts.Length > 1 ? Math.Max(1, count) : count))
            : entry.Id == Tag.ExtraSamples
                ? TagEntry.Of(entry.Id, TagEntry.Short, tags.Order, [.. tags.Numbers(entry.Id).Select(kind => Math.Min(kind, 2))])
            : entry.Type == 16 ? Longs(entry.Id, tags.Numbers(entry.Id)) : entry)];
        new TagStream(this).ReplaceChain([tags with { Entries = entries }]);

        TagEntry Longs(int id, IEnumerable<long> values) =>
            new(id, TagEntry.Long, [.. values.SelectMany(value => tags.Order.Bytes(4, value))]);
    }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => true;

    public override long Length => _tailStart + _tail.Length;

    public override long Position { get; set; }

    public override int Read(byte[] buffer, int offset, int count)
    {
        (Stream part, long available) = Locate();
        int read = part.ReadAtLeast(
            buffer.AsSpan(offset, (int)Math.Min(count, available)), (int)Math.Min(count, available), throwOnEndOfStream: false);
        Position += read;
        return read;
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        Stream part = Locate().Part;
        (part == _file ? throw new NotSupportedException() : part).Write(buffer, offset, count);
        Position += count;
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Current => Position, SeekOrigin.End => Length, _ => 0 };

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Flush()
    {
    }

    /// <summary>Size, layout, compression, palette, and the parameters of fax, JPEG and YCbCr coding.</summary>
    private static bool DescribesCoding(int id) => id is (>= Tag.Width and <= Tag.Photometric) or 266 or Tag.StripOffsets
        or (>= Tag.SamplesPerPixel and <= Tag.StripByteCounts) or Tag.PlanarConfiguration or 292 or 293 or Tag.Predictor or 318
            or Tag.ColorMap
        or (>= Tag.TileWidth and <= Tag.TileByteCounts) or Tag.ExtraSamples or Tag.SampleFormat or 347 or (>= 512 and <= 532);

    /// <summary>The stream that holds the current position, moved there, and how many bytes of it belong to the view.</summary>
    private (Stream Part, long Available) Locate()
    {
        (Stream part, long at, long end) = Position < HeaderLength ? (_head, Position, HeaderLength)
            : Position < _tailStart ? (_file, Position + _shift, _tailStart)
            : (_tail, Position - _tailStart, long.MaxValue);
        part.Position = part == _tail ? Math.Min(at, _tail.Length) : at;
        return (part, end - Position);
    }
}
