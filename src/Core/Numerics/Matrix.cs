namespace EdgeSmoothing.Numerics;

/// <summary>A view of a small row-major matrix in scratch memory.</summary>
internal readonly unsafe struct Matrix
{
    public readonly float* Start;
    public readonly int Rows, Columns, Stride;

    [MethodImpl(Jit.Inline)]
    public Matrix(FloatBuffer buffer, int rows, int columns)
        : this(buffer.Address(0, rows * columns), rows, columns, columns)
    {
    }

    /// <summary>From an address whose whole range was checked. Rows may overlap if they are only read.</summary>
    [MethodImpl(Jit.Inline)]
    public Matrix(float* start, int rows, int columns, int stride)
    {
        Start = start;
        (Rows, Columns, Stride) = (rows, columns, stride);
    }

    /// <summary>Every element, for a matrix that is not part of a wider one.</summary>
    public Span<float> Elements
    {
        [MethodImpl(Jit.Inline)]
        get => new(Start, Rows * Columns);
    }

    public ref float this[int row, int column]
    {
        [MethodImpl(Jit.Inline)]
        get => ref Start[(row * Stride) + column];
    }

    [MethodImpl(Jit.Inline)]
    public float* Row(int row) => Start + (row * Stride);

    [MethodImpl(Jit.Inline)]
    public Span<float> RowSpan(int row) =>
        (uint)row < (uint)Rows ? new(Row(row), Columns) : throw new ArgumentOutOfRangeException(nameof(row));

    [MethodImpl(Jit.Inline)]
    public Matrix Part(int row, int column, int rows, int columns) => new(Row(row) + column, rows, columns, Stride);
}
