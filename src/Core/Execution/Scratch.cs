using System.Runtime.InteropServices;

namespace EdgeSmoothing.Execution;

/// <summary>
/// One thread's working memory: zeroed, aligned to cache lines, and given up when its tiles are done. It is cut from chunks of
/// whole pages that no other thread uses. A core fetches ahead within a page, and would otherwise keep taking its neighbour's
/// lines.
/// </summary>
internal sealed unsafe class Scratch : IDisposable
{
    private const long Page = 4096, LeastChunk = 128 << 10;

    /// <summary>
    /// This much is kept for the next image. On a small photo, having the system map fresh pages would take a third as
    /// long as the filtering.
    /// </summary>
    private const long KeptBytes = 32L << 20;

    /// <summary>Oldest first.</summary>
    private static readonly List<(nint Start, long Bytes)> Kept = [];

    private readonly List<(nint Start, long Bytes)> _chunks = [];
    private long _used;

    public long Bytes { get; private set; }

    public FloatBuffer Floats(long count)
    {
        int length = checked((int)count);
        long bytes = (long)Cpu.Pad(Math.Max(length, 1)) * sizeof(float);

        // A chunk's last page stays unused, because some cores fetch ahead into the next one.
        if (_chunks.Count == 0 || _used + bytes + Page > _chunks[^1].Bytes)
        {
            long size = Math.Max(LeastChunk, (bytes + (2 * Page) - 1) & -Page);
            _chunks.Add(Reuse(size) ?? ((nint)NativeMemory.AlignedAlloc((nuint)size, (nuint)Page), size));

            // Buffers that all began on a page would compete for the same sets of the cache.
            _used = Math.Min(_chunks.Count * 7 * Cpu.CacheLine % Page, _chunks[^1].Bytes - bytes - Page);
        }

        var start = (float*)(_chunks[^1].Start + _used);
        NativeMemory.Clear(start, (nuint)bytes);
        (_used, Bytes) = (_used + bytes, Bytes + bytes);
        return new FloatBuffer(start, length);
    }

    public void Dispose()
    {
        lock (Kept)
        {
            Kept.AddRange(_chunks);
            _chunks.Clear();
            for (long total = Kept.Sum(block => block.Bytes); total > KeptBytes; Kept.RemoveAt(0))
            {
                NativeMemory.AlignedFree((void*)Kept[0].Start);
                total -= Kept[0].Bytes;
            }
        }
    }

    private static (nint Start, long Bytes)? Reuse(long bytes)
    {
        lock (Kept)
        {
            int index = Kept.FindLastIndex(block => block.Bytes >= bytes && block.Bytes <= bytes + (bytes / 4));
            if (index < 0)
            {
                return null;
            }

            (nint Start, long Bytes) found = Kept[index];
            Kept.RemoveAt(index);
            return found;
        }
    }
}

/// <summary>Floats owned by a <see cref="Scratch"/>, valid as long as it is.</summary>
internal readonly unsafe struct FloatBuffer(float* start, int length)
{
    public Span<float> Span
    {
        [MethodImpl(Jit.Inline)]
        get => new(start, length);
    }

    /// <summary>The address of a range, after checking that all of it lies inside the buffer.</summary>
    [MethodImpl(Jit.Inline)]
    public float* Address(int offset, int count)
    {
        _ = Span.Slice(offset, count);
        return start + offset;
    }
}
