namespace EdgeSmoothing.Codecs;

/// <summary>Reads and appends <see cref="TagDirectory"/>s in a stream that begins with a TIFF or BigTIFF header.</summary>
internal sealed class TagStream
{
    private const int MaxNesting = 3;

    private readonly Reading _file;
    private long _budget;

    public TagStream(Stream stream)
    {
        _file = new Reading(stream, new ReadOptions(), new Work());
        byte[] header = _file.TakeAt(0, 8);
        Order = new ByteOrder(header[0] == 'M');
        Problems.Require(IsHeader(header), "its tags have no TIFF header");
        PointerSize = Order.U16(header, 2) == 43 ? 8 : 4;

        // Pages may share a value, but many entries that all point at one large block would take unbounded memory.
        _budget = (16 * _file.Length) + (64 << 20);
    }

    public ByteOrder Order { get; }

    /// <summary>
    /// Whether a bad entry of the main chain is left out. In side directories it always is, as no pixel depends on them.
    /// </summary>
    public bool IsLenient { get; init; }

    /// <summary>4, or 8 in BigTIFF. The header's pointer to the first directory lies at this offset too.</summary>
    public int PointerSize { get; }

    private int CountSize => PointerSize == 8 ? 8 : 2;

    private int EntrySize => 4 + (2 * PointerSize);

    public static bool IsHeader(ReadOnlySpan<byte> head) =>
        head.StartsWith("II*\0"u8) || head.StartsWith("MM\0*"u8) || head.StartsWith("II+\0"u8) || head.StartsWith("MM\0+"u8);

    /// <summary>A directory as a self-contained block of EXIF data.</summary>
    public static byte[] Serialize(TagDirectory directory)
    {
        using var stream = new MemoryStream();
        stream.Write(directory.Order.IsBig ? "MM\0*\0\0\0\0"u8 : "II*\0\0\0\0\0"u8);
        new TagStream(stream).ReplaceChain([directory]);
        return stream.ToArray();
    }

    /// <summary>
    /// Every directory of the main chain. A chain that loops or leaves the file is an error, never a shorter list.
    /// </summary>
    public IEnumerable<TagDirectory> ReadChain()
    {
        var seen = new HashSet<long>();
        for (long offset = PointerAt(PointerSize); offset != 0;)
        {
            Problems.Require(seen.Add(offset), "its pages form a loop");
            TagDirectory directory = ReadDirectory(offset, nesting: 0);
            yield return directory;
            offset = PointerAt(directory.NextPosition);
        }
    }

    public TagDirectory ReadDirectory(long offset, int nesting)
    {
        ulong count = Order.Read(_file.TakeAt(offset, CountSize), 0, CountSize);
        Problems.Require(count <= ushort.MaxValue, "a directory has too many tags");
        byte[] table = Take(offset + CountSize, (long)count * EntrySize);
        (var entries, bool damaged) = (new List<TagEntry>(), false);
        for (int at = 0; at < table.Length; at += EntrySize)
        {
            (int id, int type) = (Order.U16(table, at), Order.U16(table, at + 2));
            ulong values = Order.Read(table, at + 4, PointerSize);
            if (TagEntry.SizeOf(type) == 0)
            {
                continue;
            }

            long length = (long)Math.Min(values, (ulong)_file.Length + 1) * TagEntry.SizeOf(type);
            int field = at + 4 + PointerSize;
            long position = length <= PointerSize ? offset + CountSize + field : (long)Order.Read(table, field, PointerSize);
            if (position < 0 || position > _file.Length - length)
            {
                damaged = IsLenient || nesting > 0 ? true : throw Problems.Truncated();
                continue;
            }

            var entry = new TagEntry(id, type, Take(position, length)) { Position = position };
            if (id is not (Tag.ExifDirectory or Tag.GpsDirectory or Tag.InteroperabilityDirectory))
            {
                entries.Add(entry);
            }
            else if (nesting < MaxNesting && length is 4 or 8
                && TryReadDirectory((long)Order.Read(entry.Value, 0, (int)length), nesting + 1) is { } child)
            {
                entries.Add(entry with { Child = child });
                damaged |= child.IsDamaged;
            }
            else
            {
                damaged |= entry.Value.AsSpan().ContainsAnyExcept((byte)0);
            }
        }

        return new TagDirectory(Order, entries) { NextPosition = offset + CountSize + table.Length, IsDamaged = damaged };
    }

    /// <summary>Editors often leave pointers to side directories dangling. That is no reason to refuse the pixels.</summary>
    public TagDirectory? TryReadDirectory(long offset, int nesting)
    {
        try
        {
            return offset > 0 ? ReadDirectory(offset, nesting) : null;
        }
        catch (ImageException)
        {
            return null;
        }
    }

    /// <summary>Appends the directories and makes them the stream's main chain.</summary>
    public void ReplaceChain(IEnumerable<TagDirectory> directories)
    {
        long link = PointerSize;
        foreach (TagDirectory directory in directories)
        {
            long offset = Append(directory), next = _file.Stream.Length - PointerSize;
            _file.Stream.Position = link;
            _file.Stream.Write(Order.Bytes(PointerSize, offset));
            link = next;
        }
    }

    private long Append(TagDirectory directory)
    {
        TagEntry[] entries = [.. directory.InOrder(Order).Entries.GroupBy(entry => entry.Id).OrderBy(alike => alike.Key)
            .SelectMany(alike => alike.Key == Tag.Description ? alike : alike.Take(1))];
        var table = new List<byte>(Order.Bytes(CountSize, entries.Length));
        foreach (TagEntry original in entries)
        {
            TagEntry entry = original.Child is null
                ? original
                : new(original.Id, PointerSize == 8 ? 16 : TagEntry.Long, Order.Bytes(PointerSize, Append(original.Child)));
            byte[] field = entry.Value.Length > PointerSize
                ? Order.Bytes(PointerSize, AppendBytes(entry.Value))
                : [.. entry.Value, .. new byte[PointerSize - entry.Value.Length]];
            table.AddRange(
                [.. Order.Bytes(2, entry.Id), .. Order.Bytes(2, entry.Type), .. Order.Bytes(PointerSize, entry.Count), .. field]);
        }

        return AppendBytes([.. table, .. new byte[PointerSize]]);
    }

    private long AppendBytes(byte[] bytes)
    {
        Stream stream = _file.Stream;
        if (stream.Seek(0, SeekOrigin.End) % 2 == 1)
        {
            stream.WriteByte(0);
        }

        stream.Write(bytes);
        return stream.Position - bytes.Length;
    }

    private byte[] Take(long offset, long length)
    {
        Problems.Require((_budget -= length) >= 0, "its tags are implausibly large");
        return _file.TakeAt(offset, length);
    }

    private long PointerAt(long position) => (long)Order.Read(_file.TakeAt(position, PointerSize), 0, PointerSize);
}
