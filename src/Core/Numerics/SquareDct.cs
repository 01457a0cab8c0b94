namespace EdgeSmoothing.Numerics;

/// <summary>The orthonormal DCT-II of a square block whose side is a multiple of <see cref="Cpu.MaxLanes"/>.</summary>
internal sealed unsafe class SquareDct
{
    private readonly int _size;
    private readonly float[] _basis;
    private readonly float[] _transposed;

    public SquareDct(int size)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(size, Cpu.Pad(size));
        _size = size;
        _basis = [.. Enumerable.Range(0, size * size).Select(i => (float)Basis(size, i / size, i % size))];
        _transposed = [.. Enumerable.Range(0, size * size).Select(i => (float)Basis(size, i % size, i / size))];
    }

    public static double Basis(int size, int frequency, int position) =>
        Math.Sqrt((frequency == 0 ? 1.0 : 2.0) / size) * Math.Cos(Math.PI * frequency * (position + 0.5) / size);

    /// <summary>Transforms the block in place; <paramref name="spare"/> is overwritten.</summary>
    [MethodImpl(Jit.Hot)]
    public void Forward(Span<float> block, Span<float> spare)
    {
        fixed (float* samples = block[.._basis.Length], half = spare[.._basis.Length], basis = _basis, transposed = _transposed)
        {
            Cpu.Run(new Products(Square(basis), Square(samples), Square(transposed), Square(half)));
        }
    }

    [MethodImpl(Jit.Inline)]
    private Matrix Square(float* start) => new(new FloatBuffer(start, _basis.Length), _size, _size);

    private readonly struct Products(Matrix basis, Matrix samples, Matrix transposed, Matrix half) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            Matrices.Multiply<T>(half, basis, samples);
            Matrices.Multiply<T>(samples, half, transposed);
        }
    }
}
