using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>One machine's share of a batch. The rule is documented, and must never change: a rerun relies on it.</summary>
internal readonly record struct Shard(int Index, int Count)
{
    /// <param name="relativePath">
    /// With forward slashes. It is composed first, since macOS spells accents as two characters.
    /// </param>
    public bool Contains(string relativePath)
    {
        if (Count == 1)
        {
            return true;
        }

        // The round trip replaces what is not valid Unicode, which cannot be normalised.
        string name = NormalFormC.Of(Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(relativePath)));
        return BinaryPrimitives.ReadUInt64BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes(name))) % (ulong)Count == (ulong)Index;
    }
}
