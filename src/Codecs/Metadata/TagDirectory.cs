using System.Text;

namespace EdgeSmoothing.Codecs;

/// <summary>One entry of a TIFF or EXIF directory, its value still in the directory's byte order.</summary>
/// <param name="Child">The directory that the entry points to, if it is such a pointer.</param>
internal sealed record TagEntry(int Id, int Type, byte[] Value, TagDirectory? Child = null)
{
    public const int Byte = 1, Ascii = 2, Short = 3, Long = 4, Rational = 5, Undefined = 7;

    /// <summary>Where the value lay in the bytes that it was read from.</summary>
    public long Position { get; init; }

    public int Count => Value.Length / SizeOf(Type);

    /// <summary>The bytes in one value of a type; 0 for a type that does not exist.</summary>
    public static int SizeOf(int type) => type switch
    {
        1 or 2 or 6 or 7 or 129 => 1,
        3 or 8 => 2,
        4 or 9 or 11 or 13 => 4,
        5 or 10 or 12 or 16 or 17 or 18 => 8,
        _ => 0,
    };

    /// <summary>The same value in the other byte order. A rational is two numbers.</summary>
    public TagEntry Swapped() => this with
    {
        Value = [.. Value.Chunk(Type is 5 or 10 ? 4 : SizeOf(Type)).SelectMany(Enumerable.Reverse)],
        Child = Child?.InOrder(new(!Child.Order.IsBig)),
    };
}

/// <summary>A directory of tags: the structure of a TIFF page, and of EXIF data in any format.</summary>
internal sealed record TagDirectory(ByteOrder Order, IReadOnlyList<TagEntry> Entries)
{
    /// <summary>Where the pointer to the next directory lay in the bytes that this one was read from.</summary>
    public long NextPosition { get; init; }

    public TagEntry? this[int id] => Entries.FirstOrDefault(entry => entry.Id == id);

    /// <summary>The values of an unsigned integer tag; none if it is missing.</summary>
    public long[] Numbers(int id) => this[id] is { Type: 1 or 3 or 4 or 8 or 9 or 13 or 16 or 18 } entry
        ? [.. Enumerable.Range(0, entry.Count)
        .Select(i => (long)Order.Read(entry.Value, i * TagEntry.SizeOf(entry.Type), TagEntry.SizeOf(entry.Type)))]
        : [];

    public long Number(int id, long otherwise) => Numbers(id) is [long first, ..] ? first : otherwise;

    /// <summary>A rational tag's value; NaN if it is missing.</summary>
    public double Ratio(int id) =>
        this[id] is { Type: TagEntry.Rational, Count: > 0 } entry
            ? (double)Order.U32(entry.Value, 0) / Order.U32(entry.Value, 4)
            : double.NaN;

    /// <summary>Latin-1, so that any bytes survive the way back.</summary>
    public string Text(int id) => this[id] is { } entry ? Encoding.Latin1.GetString(entry.Value).TrimEnd('\0') : "";

    public TagDirectory Where(Func<int, bool> keep) => this with { Entries = [.. Entries.Where(entry => keep(entry.Id))] };

    /// <summary>Adds entries, replacing those with the same ids.</summary>
    public TagDirectory With(params IReadOnlyList<TagEntry> added) =>
        this with { Entries = [.. Entries.Where(entry => added.All(other => other.Id != entry.Id)), .. added] };

    public TagDirectory WithShort(int id, int value) => With(new TagEntry(id, TagEntry.Short, Order.Bytes(2, value)));

    public TagDirectory WithText(int id, string text) =>
        With(new TagEntry(id, TagEntry.Ascii, Encoding.Latin1.GetBytes(text + '\0')));

    public TagDirectory WithRatio(int id, double value)
    {
        long denominator = value % 1 == 0 ? 1 : (long)Math.Clamp(Math.Pow(10, 8 - Math.Floor(Math.Log10(value))), 1, 1e9);
        long numerator = (long)Math.Min(Math.Round(value * denominator), uint.MaxValue);
        return With(new TagEntry(id, TagEntry.Rational, [.. Order.Bytes(4, numerator), .. Order.Bytes(4, denominator)]));
    }

    public TagDirectory InOrder(ByteOrder order) =>
        order == Order ? this : new(order, [.. Entries.Select(entry => entry.Swapped())]);
}

/// <summary>The tag numbers that we interpret.</summary>
internal static class Tag
{
    public const int Width = 256, Height = 257, BitsPerSample = 258, Compression = 259, Photometric = 262, Description = 270;
    public const int StripOffsets = 273, Orientation = 274, SamplesPerPixel = 277, RowsPerStrip = 278, StripByteCounts = 279;
    public const int XResolution = 282, YResolution = 283, PlanarConfiguration = 284, ResolutionUnit = 296, ColorMap = 320;
    public const int TileWidth = 322, TileLength = 323, TileOffsets = 324, TileByteCounts = 325, SubDirectories = 330;
    public const int ExtraSamples = 338, SampleFormat = 339, Xmp = 700, Iptc = 33723, Photoshop = 34377, ExifDirectory = 34665;
    public const int Icc = 34675, GpsDirectory = 34853, PixelXDimension = 40962, PixelYDimension = 40963;
    public const int InteroperabilityDirectory = 40965, DngVersion = 50706, ImageJCounts = 50838, ImageJData = 50839;
}
