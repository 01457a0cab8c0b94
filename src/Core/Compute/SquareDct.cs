namespace EdgeSmoothing.Compute;

/// <summary>The orthonormal DCT-II of a square block whose side is a multiple of <see cref="Simd.MaxLanes"/>.</summary>
internal sealed unsafe class SquareDct
{
    private readonly int _size;
    private readonly float[] _basis;
    private readonly float[] _transposed;

    public SquareDct(int size)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(size, Simd.Pad(size));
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
            Simd.Run(new MatrixProduct(basis, samples, half, _size));
            Simd.Run(new MatrixProduct(half, transposed, samples, _size));
        }
    }

    private readonly struct MatrixProduct(float* left, float* right, float* product, int size) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            // Four rows at a time, so that four independent sums hide the latency of each.
            nint n = size;
            for (nint row = 0; row < n; row += 4)
            {
                for (nint x = 0; x < n; x += T.Count)
                {
                    T a = T.Of(0), b = a, c = a, d = a;
                    float* factor = left + (row * n), source = right + x, target = product + (row * n) + x;
                    for (nint i = 0; i < n; i++, factor++, source += n)
                    {
                        T value = T.Load(source);
                        a = T.MultiplyAdd(T.Of(factor[0]), value, a);
                        b = T.MultiplyAdd(T.Of(factor[n]), value, b);
                        c = T.MultiplyAdd(T.Of(factor[2 * n]), value, c);
                        d = T.MultiplyAdd(T.Of(factor[3 * n]), value, d);
                    }

                    T.Store(target, a);
                    T.Store(target + n, b);
                    T.Store(target + (2 * n), c);
                    T.Store(target + (3 * n), d);
                }
            }
        }
    }
}
