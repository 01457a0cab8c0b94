using BitMiracle.LibTiff.Classic;

namespace EdgeSmoothing.Tests;

/// <summary>Builds uncompressed TIFFs byte by byte, with no code of the product's.</summary>
internal sealed class TiffFixture(bool bigEndian = false, bool bigTiff = false)
{
    private readonly List<(byte[][] Chunks, SortedDictionary<int, object> Tags)> _pages = [];

    /// <summary>A G4, LZW, tiled or otherwise coded file, from LibTiff's own writer.</summary>
    public static byte[] FromLibrary(int width, int height, byte[] rows, params (TiffTag Tag, object Value)[] tags)
    {
        var stream = new MemoryStream();
        using (Tiff tiff = Tiff.ClientOpen("fixture", "w", stream, new TiffStream()))
        {
            foreach ((TiffTag tag, object value) in new (TiffTag,
                object)[] { (TiffTag.IMAGEWIDTH, width), (TiffTag.IMAGELENGTH, height), (TiffTag.PLANARCONFIG, 1) }.Concat(tags))
            {
                tiff.SetField(tag, value);
            }

            tiff.WriteEncodedStrip(0, [.. rows], rows.Length);
        }

        return stream.ToArray();
    }

    /// <param name="tags">Numbers are written as 32-bit integers, and strings as text.</param>
    public TiffFixture Page(int width, int height, int bits, byte[][] chunks, params (int Id, object Value)[] tags)
    {
        var all = new SortedDictionary<int, object> { [256] = width, [257] = height, [258] = bits, [259] = 1, [262] = 1 };
        Array.ForEach(tags, tag => all[tag.Id] = tag.Value);
        _pages.Add((chunks, all));
        return this;
    }

    public byte[] Number(long value, int size) =>
        [.. Enumerable.Range(0, size).Select(i => (byte)(value >> (8 * (bigEndian ? size - 1 - i : i))))];

    public byte[] Build()
    {
        int pointer = bigTiff ? 8 : 4;
        List<byte> file =
            [.. bigEndian ? "MM"u8 : "II"u8, .. bigTiff ? [.. Number(43, 2), .. Number(8, 2), 0, 0] : Number(42, 2),
                .. new byte[pointer]];
        int link = pointer;
        foreach ((byte[][] chunks, SortedDictionary<int, object> tags) in _pages)
        {
            bool tiled = tags.ContainsKey(322);
            tags[tiled ? 324 : 273] = chunks.Select(Append).ToArray();
            tags.TryAdd(tiled ? 325 : 279, chunks.Select(chunk => chunk.Length).ToArray());
            List<byte> table = [.. Number(tags.Count, bigTiff ? 8 : 2)];
            foreach ((int id, object value) in tags)
            {
                int size = id is 256 or 257 or 273 or 279 or 324 or 325 or 330 ? 4 : 2;
                byte[] bytes = value is string text
                    ? [.. text.Select(c => (byte)c), 0]
                    : [.. (value as int[] ?? [(int)value]).SelectMany(n => Number(n, size))];
                table.AddRange([.. Number(id, 2), .. Number(value is string ? 2 : size == 4 ? 4 : 3, 2), .. Number(
                    bytes.Length / (value is string ? 1 : size), pointer)]);
                table.AddRange(
                    bytes.Length > pointer ? Number(Append(bytes), pointer) : [.. bytes, .. new byte[pointer - bytes.Length]]);
            }

            byte[] offset = Number(Append([.. table, .. new byte[pointer]]), pointer);
            Enumerable.Range(0, pointer).ToList().ForEach(i => file[link + i] = offset[i]);
            link = file.Count - pointer;
        }

        return [.. file];

        int Append(byte[] bytes)
        {
            file.AddRange([.. new byte[file.Count % 2], .. bytes]);
            return file.Count - bytes.Length;
        }
    }
}
