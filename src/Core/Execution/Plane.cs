using System.Collections;

namespace EdgeSmoothing.Execution;

/// <summary>
/// One value for each pixel of a slice, row by row. It is an array, or lies outside the managed heap where
/// <see cref="PlaneMemory"/> says so. A span does not keep such memory alive; <see cref="PlaneMemory.Hold"/> does.
/// </summary>
internal sealed unsafe class Plane<T> : IReadOnlyCollection<T>
    where T : unmanaged
{
    private readonly T[]? _array;
    private readonly T* _start;

    public Plane(T[] array) => (_array, Length) = (array, array.Length);

    /// <param name="together">How many planes of this size make up the picture that it belongs to.</param>
    /// <param name="cleared">Whether it must begin as zeros.</param>
    public Plane(int length, int together = 1, bool cleared = true)
    {
        Length = length;
        if (PlaneMemory.Take((long)length * sizeof(T), together) is (MemoryBlock block, long offset))
        {
            Block = block;
            _start = (T*)(block.Start + offset);
            return;
        }

        _array = cleared ? new T[length] : GC.AllocateUninitializedArray<T>(length);
        fixed (T* start = _array)
        {
            HugePages.Advise(start, (nuint)length * (nuint)sizeof(T));
        }
    }

    public int Length { get; }

    /// <summary>Null for an array.</summary>
    public MemoryBlock? Block { get; }

    public Span<T> Span
    {
        [MethodImpl(Jit.Inline)]
        get => _array is null ? new(_start, Length) : new(_array);
    }

    int IReadOnlyCollection<T>.Count => Length;

    public ref T this[int index]
    {
        [MethodImpl(Jit.Inline)]
        get => ref Span[index];
    }

    public static implicit operator Plane<T>(T[] array) => new(array);

    public static implicit operator Span<T>(Plane<T> plane) => plane.Span;

    public static implicit operator ReadOnlySpan<T>(Plane<T> plane) => plane.Span;

    /// <summary>A copy that stays valid whatever becomes of the plane.</summary>
    public T[] ToArray()
    {
        T[] copy = Span.ToArray();
        GC.KeepAlive(this);
        return copy;
    }

    [MethodImpl(Jit.Hot)]
    public Plane<TOther> Map<TOther>(Func<T, TOther> change)
        where TOther : unmanaged
    {
        var result = new Plane<TOther>(Length, cleared: false);
        Span<T> from = Span;
        Span<TOther> to = result.Span;
        for (int i = 0; i < from.Length; i++)
        {
            to[i] = change(from[i]);
        }

        return result;
    }

    public Plane<T> Copy()
    {
        var result = new Plane<T>(Length, cleared: false);
        Span.CopyTo(result);
        return result;
    }

    public IEnumerator<T> GetEnumerator()
    {
        for (int i = 0; i < Length; i++)
        {
            yield return this[i];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
