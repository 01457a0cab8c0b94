namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// Hard thresholding in the DCT of every window of one size that touches a region. Each lane of a vector holds its own
/// window, and windows above one another share the transforms of their rows, both ways.
/// </summary>
internal sealed unsafe class WindowDct
{
    /// <summary>In deviations of the noise. A larger window has more coefficients that could pass by chance.</summary>
    private const double CutoffAtEight = 2.6, CutoffPerDoubling = 0.35;

    /// <summary>Windows up to this side start on every row. Larger ones overlap so much that every few rows will do.</summary>
    private const int LargestDense = 16;

    private readonly int _size;
    private readonly float _cutoff;
    private readonly NoiseUnits _units;
    private readonly float[] _forward;
    private readonly float[] _inverse;

    public WindowDct(int size, NoiseUnits units)
    {
        (_size, _units) = (size, units);

        _cutoff = (float)(CutoffAtEight + (CutoffPerDoubling * Math.Log2(size / 8.0)));

        // Spare rows of zeros let a product take four at a time.
        int[] cells = [.. Enumerable.Range(0, (size + 3) * size)];
        _forward = [.. cells.Select(i => i < size * size ? (float)SquareDct.Basis(size, i / size, i % size) : 0)];
        _inverse = [.. cells.Select(i => i < size * size ? (float)SquareDct.Basis(size, i % size, i / size) : 0)];
    }

    public int Size => _size;

    /// <summary>Windows start on the image's rows that are multiples of this.</summary>
    public int RowStep => _size <= LargestDense ? 1 : _size / 8;

    /// <summary>
    /// Adds each window's change to its pixels with the weight votes / (side · coefficients kept).
    /// After the channels, <see cref="DctScratch.Sums"/> gets the weighted share of coefficients kept, and the weights.
    /// </summary>
    public void Accumulate(DctScratch scratch, Tile region, CancellationToken cancellation) =>
        Cpu.Run(new Strips(this, scratch, region, cancellation));

    /// <summary>Vectors in a grid: one step per term of a product, and one per independent column.</summary>
    private readonly struct Grid(float* start, nint step, nint column)
    {
        public readonly float* Start = start;
        public readonly nint Step = step, Column = column;
    }

    private readonly struct Strips(WindowDct dct, DctScratch scratch, Tile region, CancellationToken cancellation)
        : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            int n = dct._size, channels = scratch.Samples.Channels, rows = region.Height + (2 * (n - 1)), lanes = T.Count;
            nint line = n * lanes, strip = rows * line;
            nint stride = scratch.Samples.RowStride, plane = scratch.Samples.ChannelStride;
            float* spectra = scratch.RowSpectra.Address(0, channels * (int)strip);
            float* changes = scratch.RowChanges.Address(0, channels * (int)strip);
            float* window = scratch.Window.Address(0, channels * n * (int)line);
            float* weights = scratch.RowWeights.Address(0, 2 * rows * lanes);
            fixed (float* forward = dct._forward, inverse = dct._inverse)
            {
                for (int x = 1 - n; x < region.Width; x += lanes)
                {
                    cancellation.ThrowIfCancellationRequested();
                    int reach = ((rows - 1) * (int)stride) + n + lanes;
                    float* samples = scratch.Samples.Address(x, 1 - n, 0, reach);
                    float* sums = scratch.Sums.Address(x, 1 - n, 0, reach);
                    float* votes = scratch.Votes.Address(x, 1 - n, 0, reach);
                    new Span<float>(changes, channels * (int)strip).Clear();
                    new Span<float>(weights, 2 * rows * lanes).Clear();
                    for (int c = 0; c < channels; c++)
                    {
                        Grid source = new(samples + (c * plane), 1, stride);
                        Multiply<T>(forward, n, source, new(spectra + (c * strip), lanes, line), rows, add: false);
                    }

                    for (int y = 0; y <= rows - n; y++)
                    {
                        T vote = T.Load(votes + (y * stride));
                        if ((region.Y + y + 1 - n) % dct.RowStep != 0 || !AnyLane.IsLess(T.Of(0), vote))
                        {
                            continue;
                        }

                        for (int c = 0; c < channels; c++)
                        {
                            Grid source = new(spectra + (c * strip) + (y * line), line, lanes);
                            Multiply<T>(forward, n, source, new(window + (c * n * line), line, lanes), n, add: false);
                        }

                        Threshold(window, vote * T.Of((float)dct.RowStep / n), weights + (2 * y * lanes));
                        for (int c = 0; c < channels; c++)
                        {
                            Grid target = new(changes + (c * strip) + (y * line), line, lanes);
                            Multiply<T>(inverse, n, new(window + (c * n * line), line, lanes), target, n, add: true);
                        }
                    }

                    // Only the region's own rows are wanted back.
                    sums += (n - 1) * stride;
                    for (int c = 0; c < channels; c++)
                    {
                        Grid inside = new(changes + (c * strip) + ((n - 1) * line), lanes, line);
                        Multiply<T>(inverse, n, inside, new(sums + (c * plane), 1, stride), region.Height, add: true);
                    }

                    Spread<T>(weights + (2 * (n - 1) * lanes), sums + (channels * plane), stride, plane);
                }
            }
        }

        /// <summary>target[i] (+)= Σ matrix[i, k]·source[k] in each column, four rows and two columns at a time.</summary>
        [MethodImpl(Jit.Hot)]
        private static void Multiply<T>(float* matrix, nint n, Grid source, Grid target, nint columns, bool add)
            where T : struct, IVector<T>
        {
            nint sourceStep = source.Step, step = target.Step;
            for (nint column = 0; column < columns; column += 2)
            {
                nint second = column + 1 < columns ? source.Column : 0;
                for (nint i = 0; i < n; i += 4)
                {
                    T a0 = T.Of(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
                    float* factor = matrix + (i * n), third = factor + (2 * n), term = source.Start + (column * source.Column);
                    for (float* end = factor + n; factor < end; factor++, third++, term += sourceStep)
                    {
                        T a = T.Load(term), b = T.Load(term + second), m = T.Of(*factor);
                        a0 = T.MultiplyAdd(m, a, a0);
                        b0 = T.MultiplyAdd(m, b, b0);
                        m = T.Of(factor[n]);
                        a1 = T.MultiplyAdd(m, a, a1);
                        b1 = T.MultiplyAdd(m, b, b1);
                        m = T.Of(*third);
                        a2 = T.MultiplyAdd(m, a, a2);
                        b2 = T.MultiplyAdd(m, b, b2);
                        m = T.Of(third[n]);
                        a3 = T.MultiplyAdd(m, a, a3);
                        b3 = T.MultiplyAdd(m, b, b3);
                    }

                    float* result = target.Start + (column * target.Column) + (i * step);
                    Put(result, step, n - i, add, a0, a1, a2, a3);
                    if (second != 0)
                    {
                        Put(result + target.Column, step, n - i, add, b0, b1, b2, b3);
                    }
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static void Put<T>(float* target, nint step, nint count, bool add, T a, T b, T c, T d)
            where T : struct, IVector<T>
        {
            T.Store(target, add ? a + T.Load(target) : a);
            if (count > 1)
            {
                T.Store(target + step, add ? b + T.Load(target + step) : b);
            }

            if (count > 2)
            {
                T.Store(target + (2 * step), add ? c + T.Load(target + (2 * step)) : c);
            }

            if (count > 3)
            {
                T.Store(target + (3 * step), add ? d + T.Load(target + (3 * step)) : d);
            }
        }

        /// <summary>
        /// Replaces the coefficients by the weighted change to them, and adds the weight to the window's rows.
        /// </summary>
        [MethodImpl(Jit.Hot)]
        private void Threshold<T>(float* window, T vote, float* weights)
            where T : struct, IVector<T>
        {
            nint n = dct._size, count = n * n * T.Count, channels = scratch.Samples.Channels;
            T zero = T.Of(0), kept = zero;
            for (nint c = 0; c < channels; c++)
            {
                float noise = c == 0 ? 1 : dct._units.ChromaNoise;
                float* coefficients = window + (c * count);
                T cutoff = T.Of(dct._cutoff * noise), large = T.Of(1);

                // The mean always stays.
                T.Store(coefficients, zero);
                for (nint i = T.Count; i < count; i += T.Count)
                {
                    T value = T.Load(coefficients + i);
                    large += T.IfLess(T.Abs(value), cutoff, zero, T.Of(1));
                    T.Store(coefficients + i, T.IfLess(T.Abs(value), cutoff, value, zero));
                }

                kept = T.MultiplyAdd(large, T.Of(noise * noise * dct._units.Pooling), kept);
            }

            // The change is minus the small coefficients. The share kept, times the weight, is just vote / n².
            T weight = vote / kept, factor = zero - weight, share = vote * T.Of(1f / (n * n));
            for (nint i = 0; i < channels * count; i += T.Count)
            {
                T.Store(window + i, T.Load(window + i) * factor);
            }

            for (float* end = weights + (2 * n * T.Count); weights < end; weights += 2 * T.Count)
            {
                T.Store(weights, T.Load(weights) + share);
                T.Store(weights + T.Count, T.Load(weights + T.Count) + weight);
            }
        }

        /// <summary>Adds each row's share and weight to the pixels that its windows cover.</summary>
        [MethodImpl(Jit.Hot)]
        private void Spread<T>(float* weights, float* sums, nint stride, nint plane)
            where T : struct, IVector<T>
        {
            for (nint i = 0; i < dct._size; i++)
            {
                float* row = weights, target = sums + i;
                for (int y = 0; y < region.Height; y++, row += 2 * T.Count, target += stride)
                {
                    T.Store(target, T.Load(target) + T.Load(row));
                    T.Store(target + plane, T.Load(target + plane) + T.Load(row + T.Count));
                }
            }
        }
    }
}
