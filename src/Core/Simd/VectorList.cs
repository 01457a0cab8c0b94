namespace EdgeSmoothing.Simd;

/// <summary>
/// Vectors at a fixed distance in scratch memory: a short list of numbers, or a packed matrix, for each of several
/// neighbouring pixels. Nothing is checked, so it is made from an address whose whole range was.
/// </summary>
internal readonly unsafe struct VectorList<T>(float* start, nint stride)
    where T : struct, IVector<T>
{
    public float* Start => start;

    public nint Stride => stride;

    public T this[int index]
    {
        [MethodImpl(Jit.Inline)]
        get => T.Load(start + (index * stride));

        [MethodImpl(Jit.Inline)]
        set => T.Store(start + (index * stride), value);
    }

    /// <summary>An entry of a lower triangle that is packed row by row.</summary>
    public T this[int row, int column]
    {
        [MethodImpl(Jit.Inline)]
        get => this[(row * (row + 1) >> 1) + column];

        [MethodImpl(Jit.Inline)]
        set => this[(row * (row + 1) >> 1) + column] = value;
    }

    /// <summary>The list from an entry on.</summary>
    [MethodImpl(Jit.Inline)]
    public VectorList<T> From(int index) => new(start + (index * stride), stride);

    /// <summary>The lists of the pixels so many columns to the right.</summary>
    [MethodImpl(Jit.Inline)]
    public VectorList<T> Shifted(int columns) => new(start + columns, stride);
}
