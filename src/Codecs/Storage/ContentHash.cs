using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace EdgeSmoothing.Codecs;

/// <summary>XXH3 of 64 bits. Batch records store these, so the function must never change.</summary>
internal static class ContentHash
{
    public static ulong OfText(string text) => XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text));

    public static ulong OfFile(string path)
    {
        // A named pipe has no length either, and opening one would wait for ever.
        var hash = new XxHash3();
        if (FileState.Of(path)?.Length != 0)
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, 1 << 16);
            hash.Append(stream);
        }

        return hash.GetCurrentHashAsUInt64();
    }

    /// <summary>Of the samples as floats, so the same after a file's tags were edited.</summary>
    public static ulong OfPixels(Image image)
    {
        const int Floats = 1 << 24;
        var hash = new XxHash3();
        foreach (Plane<float> plane in image.Pixels.Planes)
        {
            for (long at = 0; at < plane.Length; at += Floats)
            {
                hash.Append(MemoryMarshal.AsBytes(plane.Span.Slice((int)at, (int)Math.Min(Floats, plane.Length - at))));
            }
        }

        return hash.GetCurrentHashAsUInt64();
    }
}
