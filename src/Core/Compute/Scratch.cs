using System.Runtime.InteropServices;

namespace EdgeSmoothing.Compute;

/// <summary>One thread's working memory: zeroed, aligned to cache lines, and freed when its tiles are done.</summary>
internal sealed unsafe class Scratch : IDisposable
{
    private const int CacheLine = 64;

    private readonly List<nint> _allocations = [];

    public long Bytes { get; private set; }

    public FloatBuffer Floats(long count)
    {
        int length = checked((int)count);
        nuint bytes = (nuint)Simd.Pad(Math.Max(length, 1)) * sizeof(float);
        void* memory = NativeMemory.AlignedAlloc(bytes, CacheLine);
        _allocations.Add((nint)memory);
        NativeMemory.Clear(memory, bytes);
        Bytes += (long)bytes;
        return new FloatBuffer((float*)memory, length);
    }

    public void Dispose()
    {
        foreach (nint memory in _allocations)
        {
            NativeMemory.AlignedFree((void*)memory);
        }

        _allocations.Clear();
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
