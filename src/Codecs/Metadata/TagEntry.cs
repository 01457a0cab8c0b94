namespace EdgeSmoothing.Codecs;

/// <summary>One entry of a TIFF or EXIF directory, its value still in the directory's byte order.</summary>
/// <param name="Child">The directory that the entry points to, if it is such a pointer.</param>
internal sealed record TagEntry(int Id, int Type, byte[] Value, TagDirectory? Child = null)
{
    public const int Byte = 1, Ascii = 2, Short = 3, Long = 4, Rational = 5, Undefined = 7;

    /// <summary>Where the value lay in the bytes that it was read from.</summary>
    public long Position { get; init; }

    public int Count => Value.Length / SizeOf(Type);

    /// <summary>Of whole numbers. A rational takes two.</summary>
    public static TagEntry Of(int id, int type, ByteOrder order, params long[] values) =>
        new(id, type, [.. values.SelectMany(value => order.Bytes(type == Rational ? 4 : SizeOf(type), value))]);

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
