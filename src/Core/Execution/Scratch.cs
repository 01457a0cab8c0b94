using System.Runtime.InteropServices;

namespace EdgeSmoothing.Execution;

/// <summary>One thread's working memory: zeroed, aligned to cache lines, and given up when its tiles are done.</summary>
internal sealed unsafe class Scratch : IDisposable
{
    private const int CacheLine = 64;

    /// <summary>
    /// This much is kept for the next image. On a small photo, having the system map fresh pages would take a third as
    /// long as the filtering.
    /// </summary>
    private const long KeptBytes = 32L << 20;
    private const int KeptBlocks = 256;

    /// <summary>Oldest first.</summary>
    private static readonly List<(nint Start, long Bytes)> Kept = [];

    private readonly List<(nint Start, long Bytes)> _blocks = [];

    public long Bytes { get; private set; }

    public FloatBuffer Floats(long count)
    {
        int length = checked((int)count);
        long bytes = (long)Cpu.Pad(Math.Max(length, 1)) * sizeof(float);
        (nint Start, long Bytes) block = Reuse(bytes) ?? ((nint)NativeMemory.AlignedAlloc((nuint)bytes, CacheLine), bytes);
        _blocks.Add(block);
        NativeMemory.Clear((void*)block.Start, (nuint)bytes);
        Bytes += bytes;
        return new FloatBuffer((float*)block.Start, length);
    }

    public void Dispose()
    {
        lock (Kept)
        {
            Kept.AddRange(_blocks);
            _blocks.Clear();
            for (long total = Kept.Sum(block => block.Bytes); total > KeptBytes || Kept.Count > KeptBlocks; Kept.RemoveAt(0))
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
