using System.Text;

namespace EdgeSmoothing.Codecs;

/// <summary>A directory of tags: the structure of a TIFF page, and of EXIF data in any format.</summary>
internal sealed record TagDirectory(ByteOrder Order, IReadOnlyList<TagEntry> Entries)
{
    /// <summary>Where the pointer to the next directory lay in the bytes that this one was read from.</summary>
    public long NextPosition { get; init; }

    /// <summary>Whether entries were left out, here or in a directory below, because they point outside the data.</summary>
    public bool IsDamaged { get; init; }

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

    /// <summary>Of every entry with this id. Some programs write two descriptions.</summary>
    public string[] Texts(int id) =>
        [.. Entries.Where(entry => entry.Id == id).Select(entry => Encoding.Latin1.GetString(entry.Value).TrimEnd('\0'))];

    public TagDirectory WithTexts(int id, IEnumerable<string> texts) => Where(other => other != id)
        .With([.. texts.Select(text => new TagEntry(id, TagEntry.Ascii, Encoding.Latin1.GetBytes(text + '\0')))]);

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
