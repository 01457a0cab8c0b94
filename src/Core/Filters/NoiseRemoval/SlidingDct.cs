namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// Shrinks the 8×8 DCT of the block at every position of one plane, and averages the blocks (Yaroslavsky; Yu and Sapiro).
/// With c a coefficient, v its noise variance and p the same coefficient of a pilot estimate, the share kept is
/// <code>
/// g = 1 if c² > Threshold²·v, else 0     without a pilot
/// g = p² / (p² + v)                      with one
/// </code>
/// and a block's weight is 1 / (1 + Σ g²). v is the shape of the block's zone times the level at its centre.
/// Lanes are neighbouring blocks of a row, which share their column transforms.
/// </summary>
internal sealed unsafe class SlidingDct : IVectorKernel
{
    public const float Threshold = 2.5f;

    /// <summary>Keeps a block with neither signal nor noise from dividing by zero.</summary>
    private const float LeastVariance = 1e-20f;

    private const int Size = Dct8.Size, Area = Size * Size;

    /// <summary>A row is taken in runs of this many blocks, so that their coefficients stay in the first-level cache.</summary>
    private const int Run = 64, RunStride = Run + Cpu.MaxLanes;

    private readonly Block _columns;
    private readonly Block _blocks;
    private readonly Block _weights;
    private readonly FloatBuffer _vectors;
    private readonly FloatBuffer _ones;
    private PlaneView _noisy, _removed;
    private PlaneView? _pilot;
    private PlaneView _levels;
    private ZoneShapes? _shapes;
    private bool _keepsMean;
    private Extent _size;

    /// <param name="capacity">The largest plane, with a vector to spare at the end of each row.</param>
    public SlidingDct(Extent capacity, Scratch scratch)
    {
        _columns = new Block(scratch, 1, new(RunStride, 2 * Size, 1), default);
        _blocks = new Block(scratch, 1, new(RunStride, Area + 1, 1), default);
        _weights = new Block(scratch, 1, capacity with { Z = 1 }, default);
        _vectors = scratch.Floats(2 * Area * Cpu.MaxLanes);
        _ones = scratch.Floats(2 * Cpu.MaxLanes);
        _ones.Span[..Cpu.MaxLanes].Fill(1);
    }

    /// <summary>Writes what is to be taken away from the plane, which must be at least 8×8.</summary>
    /// <param name="levels">The variance of the noise at each pixel.</param>
    /// <param name="keepsMean">Whether the first coefficient counts as free of noise.</param>
    [MethodImpl(Jit.Hot)]
    public void Filter(
        PlaneView noisy, PlaneView? pilot, PlaneView removed, PlaneView levels, ZoneShapes shapes, bool keepsMean, Extent size)
    {
        (_noisy, _pilot, _removed, _levels, _shapes, _keepsMean, _size) =
            (noisy, pilot, removed, levels, shapes, keepsMean, size);
        _weights.Clear();
        removed.Samples.Clear();
        Cpu.Run(this);
        for (int y = 0; y < size.Y; y++)
        {
            Rows.Divide(removed.Row(y, size.X), removed.Row(y, size.X), _weights.Row(0, 0, y, 0, size.X));
        }
    }

    [MethodImpl(Jit.Hot)]
    void IVectorKernel.Run<T>()
    {
        for (int y = 0; y + Size <= _size.Y; y++)
        {
            for (int row = 0; row <= Area; row++)
            {
                _blocks.Row(0, 0, row, 0, Cpu.MaxLanes).Clear();
            }

            for (int x = 0; x < _size.X; x += Run)
            {
                int length = Math.Min(Run, Cpu.Pad(_size.X - x));
                ShrinkRun<T>(x, y, length);
                AddRun<T>(x, y, length);
            }
        }
    }

    /// <summary>Leaves in the rows of <see cref="_blocks"/> each block's weighted noise, transformed back along x only.</summary>
    [MethodImpl(Jit.Hot)]
    private void ShrinkRun<T>(int start, int y, int length)
        where T : struct, IVector<T>
    {
        const int lanes = Cpu.MaxLanes;
        float* noisy = _noisy.Address(start, y, length + lanes, Size), columns = _columns.Address(0, 0, 0, 2 * Size * RunStride);
        float* pilot = _pilot is { } plane ? plane.Address(start, y, length + lanes, Size) : null;
        float* own = _vectors.Address(0, 2 * Area * lanes), guide = own + (Area * lanes);
        float* levels = _levels.Address(start + (Size / 2), y + (Size / 2), length, 1);
        T factor = T.Of(pilot == null ? Threshold * Threshold : 1);
        float* blocks = _blocks.Address(lanes, 0, 0, Area * RunStride), weights = blocks + (Area * RunStride);
        int vectors = (length + Size + T.Count - 1) / T.Count;
        Dct8.Forward<T>(new(noisy, _noisy.Stride, T.Count), new(columns, RunStride, T.Count), vectors);
        if (pilot != null)
        {
            Dct8.Forward<T>(new(pilot, _noisy.Stride, T.Count), new(columns + (Size * RunStride), RunStride, T.Count), vectors);
        }

        Dct8.Signals coefficients = new(own, lanes, Size * lanes);
        for (int x = 0; x < length; x += T.Count)
        {
            Dct8.Forward<T>(new(columns + x, 1, RunStride), coefficients, pilot == null ? Size : 2 * Size);

            float* shape = _shapes!.Variances((start + x) & -lanes, y, _keepsMean);
            T kept = Shrink(own, pilot == null ? null : guide, shape, T.Load(levels + x) * factor);

            // Blocks that reach past the end of the row get no weight.
            int whole = Math.Clamp(_size.X - Size + 1 - start - x, 0, lanes);
            T.Store(weights + x, T.Load(_ones.Address(lanes - whole, lanes)) / kept);
            Dct8.Inverse<T>(coefficients, new(blocks + x, RunStride, Size * RunStride), Size, weights + x);
        }
    }

    /// <summary>Leaves the noise of each coefficient, and returns 1 + Σ g². Two sums keep the additions from queueing.</summary>
    [MethodImpl(Jit.Inline)]
    private static T Shrink<T>(float* coefficients, float* pilot, float* shape, T level)
        where T : struct, IVector<T>
    {
        const int lanes = Cpu.MaxLanes;
        T even = T.Of(1), odd = T.Of(0);
        for (nint i = 0; pilot == null && i < Area; i += 2, coefficients += 2 * lanes)
        {
            even += Cut(coefficients, T.Of(shape[i]) * level);
            odd += Cut(coefficients + lanes, T.Of(shape[i + 1]) * level);
        }

        for (nint i = 0; pilot != null && i < Area; i += 2, coefficients += 2 * lanes, pilot += 2 * lanes)
        {
            T first = Wiener(coefficients, T.Load(pilot), T.Of(shape[i]) * level);
            T second = Wiener(coefficients + lanes, T.Load(pilot + lanes), T.Of(shape[i + 1]) * level);
            (even, odd) = (T.MultiplyAdd(first, first, even), T.MultiplyAdd(second, second, odd));
        }

        return even + odd;
    }

    /// <summary>Leaves the coefficient, as noise, if c² is under the limit. Returns the share kept.</summary>
    [MethodImpl(Jit.Inline)]
    private static T Cut<T>(float* coefficient, T limit)
        where T : struct, IVector<T>
    {
        T c = T.Load(coefficient), square = c * c;
        T.Store(coefficient, T.IfLess(square, limit, c, T.Of(0)));
        return T.IfLess(square, limit, T.Of(0), T.Of(1));
    }

    /// <summary>Leaves the noise c·v / (p² + v) in the coefficient's place, and returns the share kept.</summary>
    [MethodImpl(Jit.Inline)]
    private static T Wiener<T>(float* coefficient, T pilot, T variance)
        where T : struct, IVector<T>
    {
        T loss = variance / T.MultiplyAdd(pilot, pilot, variance + T.Of(LeastVariance));
        T.Store(coefficient, T.Load(coefficient) * loss);
        return T.Of(1) - loss;
    }

    /// <summary>
    /// Sums the eight blocks that cover each column, transforms back along y, and adds the result to eight rows.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void AddRun<T>(int start, int y, int length)
        where T : struct, IVector<T>
    {
        const int lanes = Cpu.MaxLanes;
        float* blocks = _blocks.Address(lanes, 0, 0, (Area * RunStride) + Run), sums = _vectors.Address(0, (Size + 1) * lanes);
        float* removed = _removed.Address(start, y, length, Size), ones = _ones.Address(0, lanes);
        float* weights = _weights.Address(start, y, 0, ((Size - 1) * _weights.RowStride) + length);
        nint down = _removed.Stride, weightsDown = _weights.RowStride;
        for (int x = 0; x < length; x += T.Count)
        {
            for (int v = 0; v <= Size; v++)
            {
                float* at = blocks + (v * Size * RunStride) + x;
                nint next = v < Size ? RunStride - 1 : -1;
                T near = T.Load(at) + T.Load(at + next) + (T.Load(at + (2 * next)) + T.Load(at + (3 * next)));
                at += 4 * next;
                T far = T.Load(at) + T.Load(at + next) + (T.Load(at + (2 * next)) + T.Load(at + (3 * next)));
                T.Store(sums + (v * lanes), near + far);
            }

            Dct8.Inverse<T>(new(sums, lanes, 0), new(sums, lanes, 0), 1, ones);
            T weight = T.Load(sums + (Size * lanes));
            for (int row = 0; row < Size; row++)
            {
                float* target = removed + (row * down) + x, total = weights + (row * weightsDown) + x;
                T.Store(target, T.Load(target) + T.Load(sums + (row * lanes)));
                T.Store(total, T.Load(total) + weight);
            }
        }

        // The last blocks of this run also cover the first columns of the next.
        for (float* row = blocks; row <= blocks + (Area * RunStride); row += RunStride)
        {
            Unsafe.CopyBlock(row - lanes, row + Run - lanes, lanes * sizeof(float));
        }
    }
}
