namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>One step of <see cref="WindowGrowth"/> on one tile, with its scratch.</summary>
internal sealed unsafe class WindowStep(
    WindowRule rule, NoiseUnits units, WindowState layout, Extent tile, Extent reach, Scratch scratch)
{
    private readonly WindowRule _rule = rule;
    private readonly NoiseUnits _units = units;
    private readonly WindowState _layout = layout;

    // For one row: the weighted mean of each channel, Σg and Σg²; then the terms of the divergence and a row of ones.
    private const int SumOfWeights = 3, SumOfSquares = 4;
    private readonly Block _sums = new(scratch, SumOfSquares + 1, new(tile.X, 1, 1), default);
    private readonly Block _terms = new(scratch, 2, new(tile.X, 1, 1), default);

    public Block Samples { get; } = new(scratch, layout.Channels, tile, reach);

    /// <summary>The previous estimates.</summary>
    public Block Estimates { get; } = new(scratch, layout.Channels, tile, reach);

    /// <summary>Estimate − sample: read with its halo, then updated within the tile.</summary>
    public Block Changes { get; } = new(scratch, layout.Channels, tile, reach);

    public Block State { get; } = new(scratch, layout.Count, tile, default);

    public Block Noise { get; } = new(scratch, 1, tile, default);

    /// <summary>Equation (2) for a window of one pixel.</summary>
    public void Begin()
    {
        Changes.Clear();
        Rows.Multiply(State.Plane(WindowState.Variance), Noise.Plane(0), Noise.Plane(0));
        for (int channel = 0; channel < _layout.Channels; channel++)
        {
            Rows.Scale(State.Plane(WindowState.Lower + channel), Noise.Plane(0), -(float)Math.Sqrt(_rule.Threshold));
            Rows.Scale(State.Plane(_layout.Upper + channel), Noise.Plane(0), (float)Math.Sqrt(_rule.Threshold));
        }

        for (int plane = _layout.Side; plane < _layout.Count; plane++)
        {
            State.Plane(plane).Fill(1);
        }
    }

    public void Resume(Raster changes, Raster state, Tile tile)
    {
        Changes.Load(changes, tile);
        State.Load(state, tile);
    }

    /// <summary>Returns the tile's share of the I-divergence, of luma + <paramref name="shift"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public double Grow(Extent size, float shift, CancellationToken cancellation)
    {
        for (int channel = 0; channel < _layout.Channels; channel++)
        {
            Rows.AddScaled(Estimates.Plane(channel), Samples.Plane(channel), Changes.Plane(channel), 1);
        }

        _terms.Plane(1).Fill(1);
        double divergence = 0;
        for (int z = 0; z < size.Z; z++)
        {
            for (int y = 0; y < size.Y; y++)
            {
                cancellation.ThrowIfCancellationRequested();
                Cpu.Run(new Estimation(this, y, z, Cpu.Pad(size.X)));
                Cpu.Run(new PointwiseControl(this, y, z, Cpu.Pad(size.X), shift));
                divergence += Rows.Dot(_terms.Row(0, 0, 0, 0, size.X), _terms.Plane(1));
            }
        }

        return divergence;
    }

    /// <summary>Equations (3) and (4) along a row.</summary>
    private readonly struct Estimation(WindowStep step, int y, int z, int width) : IVectorKernel
    {
        /// <summary>A Cauchy weight stops falling at this d²/t², where it is 10⁻⁸, so that its square is no denormal.</summary>
        private const float Farthest = 1e4f;

        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            Block block = step.Samples;
            Extent reach = block.Halo;
            nint rowStride = block.RowStride, sliceStride = block.SliceStride;
            nint plane = block.ChannelStride, side = (2 * reach.X) + 1;
            nint statePlane = step.State.ChannelStride, sumPlane = step._sums.ChannelStride;
            float* samples = block.RowWithin(y, z, width, reach), estimates = step.Estimates.RowWithin(y, z, width, reach);
            float* state = step.State.Address(0, y, z, width), sums = step._sums.Address(0, 0, 0, width);
            float* lower = state + (WindowState.Lower * statePlane), upper = state + (step._layout.Upper * statePlane);
            bool color = block.Channels == 3, huber = step._rule.Kernel == AdaptiveWindowKernel.Huber;
            float limit = (float)(step._rule.Lambda * step._rule.Lambda / step._units.Pooling);
            for (nint x = 0; x < width; x += T.Count)
            {
                if (!AnyLane.IsLess(T.Load(lower + x), T.Load(upper + x)))
                {
                    continue;
                }

                // t = λ·√v. Each neighbour then weighs min(1, t / d), or by Cauchy's rule, with d the distance of the estimates.
                T t2 = T.Load(state + x) * T.Of(limit), t = T.Sqrt(t2), far = t2 * T.Of(Farthest);
                T u0 = T.Load(estimates + x), u1 = color ? T.Load(estimates + x + plane) : u0;
                T u2 = color ? T.Load(estimates + x + (2 * plane)) : u0;
                T sum0 = T.Of(0), sum1 = sum0, sum2 = sum0, total = sum0, squares = sum0;
                for (nint dz = -reach.Z; dz <= reach.Z; dz++)
                {
                    for (nint dy = -reach.Y; dy <= reach.Y; dy++)
                    {
                        nint start = x + (dz * sliceStride) + (dy * rowStride) - reach.X;
                        float* u = estimates + start, sample = samples + start;
                        if (color)
                        {
                            for (float* end = u + side; u < end; u++, sample++)
                            {
                                T a = T.Load(u) - u0, b = T.Load(u + plane) - u1, c = T.Load(u + (2 * plane)) - u2;
                                T d2 = T.MultiplyAdd(a, a, T.MultiplyAdd(b, b, c * c));
                                T g = huber ? t / T.Max(T.Sqrt(d2), t) : Cauchy(d2, t2, far);
                                sum0 = T.MultiplyAdd(g, T.Load(sample), sum0);
                                sum1 = T.MultiplyAdd(g, T.Load(sample + plane), sum1);
                                sum2 = T.MultiplyAdd(g, T.Load(sample + (2 * plane)), sum2);
                                squares = T.MultiplyAdd(g, g, squares);
                                total += g;
                            }

                            continue;
                        }

                        for (float* end = u + side; u < end; u++, sample++)
                        {
                            T d = T.Load(u) - u0;
                            T g = huber ? t / T.Max(T.Abs(d), t) : Cauchy(d * d, t2, far);
                            sum0 = T.MultiplyAdd(g, T.Load(sample), sum0);
                            squares = T.MultiplyAdd(g, g, squares);
                            total += g;
                        }
                    }
                }

                T.Store(sums + x, sum0 / total);
                T.Store(sums + x + sumPlane, sum1 / total);
                T.Store(sums + x + (2 * sumPlane), sum2 / total);
                T.Store(sums + x + (SumOfWeights * sumPlane), total);
                T.Store(sums + x + (SumOfSquares * sumPlane), squares);
            }
        }

        /// <summary>g = 1 / (1 + d² / t²)².</summary>
        [MethodImpl(Jit.Inline)]
        private static T Cauchy<T>(T d2, T t2, T far)
            where T : struct, IVector<T>
        {
            T root = t2 / (t2 + T.Min(d2, far));
            return root * root;
        }
    }

    /// <summary>Rule (6) along a row, and the terms of (7). Chroma's intervals are as wide as luma's, in noise units.</summary>
    private readonly struct PointwiseControl(WindowStep step, int y, int z, int width, float shift) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            WindowState layout = step._layout;
            Extent reach = step.Samples.Halo;
            nint plane = step.Samples.ChannelStride, statePlane = step.State.ChannelStride, sumPlane = step._sums.ChannelStride;
            float* samples = step.Samples.Address(0, y, z, width), changes = step.Changes.Address(0, y, z, width);
            float* state = step.State.Address(0, y, z, width), noise = step.Noise.Address(0, y, z, width);
            float* sums = step._sums.Address(0, 0, 0, width), terms = step._terms.Address(0, 0, 0, width);
            float* lower = state + (WindowState.Lower * statePlane), upper = state + (layout.Upper * statePlane);
            float threshold = (float)step._rule.Threshold, side = (2 * reach.X) + 1, count = side * side * ((2 * reach.Z) + 1);
            T zero = T.Of(0);
            for (nint x = 0; x < width; x += T.Count)
            {
                T accepted = T.Of(1), before = T.Load(changes + x);
                for (nint c = 0; c < layout.Channels; c++)
                {
                    T change = T.Load(sums + x + (c * sumPlane)) - T.Load(samples + x + (c * plane));
                    accepted = T.IfLess(T.Load(lower + x + (c * statePlane)), change, accepted, zero);
                    accepted = T.IfLess(change, T.Load(upper + x + (c * statePlane)), accepted, zero);
                }

                // v' = σ²·Σg² / (Σg)², and the interval is u' ± √(Threshold·v').
                T total = T.Load(sums + x + (SumOfWeights * sumPlane)), sigma = T.Load(noise + x) / total;
                T variance = Keep(accepted, sigma * sigma * T.Load(sums + x + (SumOfSquares * sumPlane)), state + x);
                T margin = T.Sqrt(variance * T.Of(threshold));
                for (nint c = 0; c < layout.Channels; c++)
                {
                    float* low = lower + x + (c * statePlane), high = upper + x + (c * statePlane);
                    T change = T.Load(sums + x + (c * sumPlane)) - T.Load(samples + x + (c * plane));
                    change = Keep(accepted, change, changes + x + (c * plane));
                    T.Store(low, T.IfLess(zero, accepted, T.Max(T.Load(low), change - margin), T.Of(float.MaxValue)));
                    T.Store(high, T.Min(T.Load(high), change + margin));
                }

                if (layout.KeepsMaps)
                {
                    Keep(accepted, T.Of(side), state + x + (layout.Side * statePlane));
                    Keep(accepted, total / T.Of(count), state + x + (layout.MeanWeight * statePlane));
                }

                T.Store(terms + x, Divergence(T.Load(samples + x) + T.Of(shift), before, T.Load(changes + x)));
            }
        }

        /// <summary>Stores the value in the accepted lanes, and returns what is then stored.</summary>
        [MethodImpl(Jit.Inline)]
        private static T Keep<T>(T accepted, T value, float* target)
            where T : struct, IVector<T>
        {
            value = T.IfLess(T.Of(0), accepted, value, T.Load(target));
            T.Store(target, value);
            return value;
        }

        /// <summary>
        /// a·ln(a/b) − a + b as its series in r = (a − b)/(a + b), which the shift keeps within ±1/3.
        /// The direct form would cancel to nothing just where the estimates converge.
        /// </summary>
        [MethodImpl(Jit.Inline)]
        private static T Divergence<T>(T sample, T before, T after)
            where T : struct, IVector<T>
        {
            T difference = before - after, r = difference / T.Max(sample + sample + before + after, T.Of(float.Epsilon));

            // (a − b)·r·(1 + r/3 + r²/3 + r³/5).
            T series = T.MultiplyAdd(r, T.MultiplyAdd(r, T.MultiplyAdd(r, T.Of(0.2f), T.Of(1 / 3f)), T.Of(1 / 3f)), T.Of(1));
            return difference * r * series;
        }
    }
}
