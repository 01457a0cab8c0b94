using System.Text;

namespace EdgeSmoothing.Codecs;

/// <summary>The optional chunks that a PNG keeps for itself: colour hints, text, and private ones marked safe to copy.</summary>
internal sealed record PngMetadata(IReadOnlyList<PngChunk> Chunks) : FormatExtras(ImageFormat.Png)
{
    private const string XmpKeyword = "XML:com.adobe.xmp";

    /// <summary>ImageMagick's convention, which ExifTool shares, for profiles that PNG has no chunk for.</summary>
    private const string RawProfile = "Raw profile type ";

    public override IEnumerable<string> Contents => Chunks
        .Select(chunk => IsText(chunk) ? "PNG text" : DepartsFromSrgb(chunk) ? "colour space (PNG's gAMA, cHRM or cICP)" : null)
        .OfType<string>().Distinct();

    public static FileMetadata Read(IEnumerable<PngChunk> chunks, Work work)
    {
        var metadata = new FileMetadata();
        var kept = new List<PngChunk>();
        foreach (PngChunk chunk in chunks)
        {
            try
            {
                if (Interpret(chunk, metadata) is { } richer)
                {
                    metadata = richer;
                }
                else if (chunk.IsSafeToCopy || DescribesColor(chunk) || chunk.Type == "tIME")
                {
                    kept.Add(chunk);
                }
            }
            catch (Exception exception)
                when (exception is InvalidDataException or IOException or FormatException or ImageException)
            {
                work.Warn($"The file's {chunk.Type} chunk is damaged and was left out.");
            }
        }

        return metadata with { Extras = new PngMetadata(kept) };
    }

    public static IEnumerable<PngChunk> Write(FileMetadata metadata)
    {
        if (metadata.Icc is { } icc)
        {
            yield return new("iCCP", [.. "ICC profile\0\0"u8, .. Zlib.Compress(icc)]);
        }

        if (metadata.Resolution?.PerMetre() is (long x, long y))
        {
            yield return new("pHYs", [.. ByteOrder.Big.Bytes(4, x), .. ByteOrder.Big.Bytes(4, y), 1]);
        }

        if (metadata.Exif is { } exif)
        {
            yield return new("eXIf", exif);
        }

        if (metadata.Xmp is { } xmp)
        {
            yield return new("iTXt", [.. Encoding.ASCII.GetBytes(XmpKeyword), 0, 0, 0, 0, 0, .. xmp]);
        }

        if (metadata.Iptc is { } iptc)
        {
            byte[] wrapped = PhotoshopResources.WrapIptc(iptc);
            string digits = string.Join('\n', wrapped.Chunk(36).Select(Convert.ToHexString)).ToLowerInvariant();
            string text = $"\nIPTC profile\n{wrapped.Length,8}\n{digits}\n";
            yield return new(
                "zTXt", [.. Encoding.ASCII.GetBytes(RawProfile + "iptc\0\0"), .. Zlib.Compress(Encoding.ASCII.GetBytes(text))]);
        }

        // A pHYs chunk without a unit is kept as it is, but a file may hold only one.
        foreach (PngChunk chunk in (metadata.Extras as PngMetadata)?.Chunks.Where(
            chunk => chunk.Type != "pHYs" || metadata.Resolution is null) ?? [])
        {
            yield return chunk;
        }
    }

    public override FormatExtras WithoutPersonalData() => new PngMetadata([.. Chunks.Where(DescribesColor)]);

    private static bool IsText(PngChunk chunk) => chunk.Type is "tEXt" or "zTXt" or "iTXt";

    private static bool DescribesColor(PngChunk chunk) =>
        chunk.Type is "gAMA" or "cHRM" or "sRGB" or "cICP" or "mDCV" or "cLLI" or "pHYs";

    /// <summary>Viewers assume sRGB of a file that says nothing, so a chunk that only repeats that is no loss.</summary>
    private static bool DepartsFromSrgb(PngChunk chunk) => chunk.Type switch
    {
        "gAMA" => !IsNear(chunk, 45455),
        "cHRM" => !IsNear(chunk, 31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000),
        "cICP" => chunk.Data is not [1, 13, 0, 1],
        _ => false,
    };

    /// <summary>The numbers are in hundred-thousandths, and writers round them differently.</summary>
    private static bool IsNear(PngChunk chunk, params int[] usual) => chunk.Data.Length == 4 * usual.Length
        && usual.Select((value, i) => Math.Abs(ByteOrder.Big.U32(chunk.Data, 4 * i) - value)).Max() <= 500;

    /// <summary>Null if the chunk is not one that other formats have a counterpart of.</summary>
    private static FileMetadata? Interpret(PngChunk chunk, FileMetadata metadata)
    {
        byte[] data = chunk.Data;
        string keyword = IsText(chunk) ? Encoding.Latin1.GetString(data, 0, Math.Max(0, Array.IndexOf(data, (byte)0))) : "";
        return (chunk.Type, keyword) switch
        {
            ("iCCP", _) => metadata with { Icc = Zlib.DecompressMetadata(AfterZero(data, skip: 1)) },
            ("eXIf", _) => metadata with { Exif = Exif.WithoutPrefix(data) },
            ("pHYs", _) when data is [_, _, _, _, _, _, _, _, 1] => metadata with
            {
                Resolution = Resolution.From(ByteOrder.Big.U32(data, 0), ByteOrder.Big.U32(data, 4), Resolution.InchesPerMetre),
            },
            (_, XmpKeyword) => metadata with { Xmp = TextOf(chunk) },
            (_, RawProfile + "xmp") => metadata with { Xmp = metadata.Xmp ?? Unhex(chunk) },
            (_, RawProfile + "exif" or RawProfile + "APP1") =>
                metadata with { Exif = metadata.Exif ?? Exif.WithoutPrefix(Unhex(chunk)) },
            (_, RawProfile + "iptc") when Unhex(chunk) is var iptc =>
                metadata with { Iptc = PhotoshopResources.FindIptc(iptc) ?? iptc },
            _ => null,
        };
    }

    private static byte[] TextOf(PngChunk chunk)
    {
        if (chunk.Type != "iTXt")
        {
            return chunk.Type == "tEXt"
                ? AfterZero(chunk.Data).ToArray()
                : Zlib.DecompressMetadata(AfterZero(chunk.Data, skip: 1));
        }

        // After the keyword come two bytes on compression, a language and a translated keyword.
        ReadOnlySpan<byte> text = AfterZero(AfterZero(AfterZero(chunk.Data, skip: 2)));
        return AfterZero(chunk.Data)[0] == 0 ? text.ToArray() : Zlib.DecompressMetadata(text);
    }

    /// <summary>A raw profile is a blank line, a name, a length, and then lines of hexadecimal digits.</summary>
    private static byte[] Unhex(PngChunk chunk) => Convert.FromHexString(string.Concat(
        Encoding.Latin1.GetString(TextOf(chunk)).Split('\n', StringSplitOptions.TrimEntries).Skip(3)));

    private static ReadOnlySpan<byte> AfterZero(ReadOnlySpan<byte> data, int skip = 0)
    {
        int start = data.IndexOf((byte)0) + 1;
        Problems.Require(start > 0 && start + skip <= data.Length, "a chunk is too short");
        return data[(start + skip)..];
    }
}
