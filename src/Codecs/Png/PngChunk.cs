using System.IO.Hashing;
using System.Text;

namespace EdgeSmoothing.Codecs;

/// <summary>A PNG chunk: a four-letter type and its data, stored between a length and a checksum.</summary>
internal sealed record PngChunk(string Type, byte[] Data)
{
    /// <summary>A reader that does not know such a chunk cannot show the image.</summary>
    public bool IsCritical => char.IsAsciiLetterUpper(Type[0]);

    /// <summary>Whether it stays true when the pixels change.</summary>
    public bool IsSafeToCopy => char.IsAsciiLetterLower(Type[3]);

    /// <summary>Null for an optional chunk whose checksum fails: its loss is a warning, and the pixels are still good.</summary>
    public static PngChunk? Read(Reading file)
    {
        byte[] head = file.Take(8);
        string type = Encoding.Latin1.GetString(head, 4, 4);
        Problems.Require(type.All(char.IsAsciiLetter), "a chunk has no valid type");
        var chunk = new PngChunk(type, file.Take(ByteOrder.Big.U32(head, 0)));
        if (chunk.Checksum() == ByteOrder.Big.U32(file.Take(4), 0))
        {
            return chunk;
        }

        Problems.Require(!chunk.IsCritical && type is not ("tRNS" or "acTL"), $"the checksum of its {type} chunk is wrong");
        file.Work.Warn($"The file's {type} chunk is damaged and was left out.");
        return null;
    }

    public void Write(Stream output)
    {
        output.Write([.. ByteOrder.Big.Bytes(4, Data.Length), .. Encoding.ASCII.GetBytes(Type)]);
        output.Write(Data);
        output.Write(ByteOrder.Big.Bytes(4, Checksum()));
    }

    private uint Checksum()
    {
        var crc = new Crc32();
        crc.Append(Encoding.ASCII.GetBytes(Type));
        crc.Append(Data);
        return crc.GetCurrentHashAsUInt32();
    }
}
