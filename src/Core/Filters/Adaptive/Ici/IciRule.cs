namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// The intersection of confidence intervals (29)–(31), on estimates of growing window size. Intervals have a common point
/// exactly if every two have, so size j is accepted for every Γ from
/// <code>
/// max over i &lt; k ≤ j of |ŷᵢ − ŷₖ| / (stdᵢ + stdₖ)
/// </code>
/// on. In this form the rule serves many Γ at once, and colour, where the distance is taken over all channels.
/// </summary>
internal sealed unsafe class IciRule
{
    /// <summary>
    /// The median cannot give a pixel a size that this multiple of Γ rejects. Such a spike is a thin line or a corner,
    /// not noise, and overruling it would blur even a clean image.
    /// </summary>
    private const double Veto = 2;

    private readonly float _pooling;
    private readonly int _channels;
    private readonly Block _critical;
    private readonly Block _accepted;

    public IciRule(Scratch scratch, int sizes, int channels, NoiseUnits units, Extent region)
    {
        (_channels, _pooling) = (channels, units.Pooling);
        Estimates = [.. Enumerable.Range(0, sizes).Select(_ => NewEstimate(scratch, channels, region))];
        _critical = new Block(scratch, sizes, region, default);
        _accepted = new Block(scratch, 1, region, new(1, 1, 0));
        Chosen = new Block(scratch, 1, region, default);
    }

    /// <summary>For each size: the estimate's channels, its kernel's own tap, and its deviation.</summary>
    public Block[] Estimates { get; }

    /// <summary>The index of each pixel's size, after <see cref="Choose"/>.</summary>
    public Block Chosen { get; }

    /// <summary>A block of the shape of an estimate, as <see cref="AddChosen"/> sums into.</summary>
    public static Block NewEstimate(Scratch scratch, int channels, Extent region) => new(scratch, channels + 2, region, default);

    public static int OwnTapPlane(Block estimate) => estimate.Channels - 2;

    public static int DeviationPlane(Block estimate) => estimate.Channels - 1;

    /// <summary>A tile with the rim that the median of sizes needs, as far as the image goes.</summary>
    public static Tile RegionOf(Tile tile, Extent image)
    {
        int x = Math.Max(0, tile.X - 1), y = Math.Max(0, tile.Y - 1);
        return tile with
        {
            X = x,
            Y = y,
            Width = Math.Min(image.X, tile.X + tile.Width + 1) - x,
            Height = Math.Min(image.Y, tile.Y + tile.Height + 1) - y,
        };
    }

    public static Extent LargestRegion(TileGrid grid) => grid.TileSize + new Extent(2, 2, 0);

    /// <summary>Turns the sums of <see cref="AddChosen"/> into the fused estimate (35) and its own tap.</summary>
    public static void Fuse(Block sums)
    {
        for (int plane = 0; plane < DeviationPlane(sums); plane++)
        {
            Rows.Divide(sums.Plane(plane), sums.Plane(plane), sums.Plane(DeviationPlane(sums)));
        }
    }

    /// <summary>Finds the Γ from which each size is accepted, once the estimates are written.</summary>
    public void Intersect() => Cpu.Run(new Intersection(this));

    /// <summary>Picks the largest accepted size, then removes spikes from the map of sizes with a 3×3 median.</summary>
    [MethodImpl(Jit.Hot)]
    public void Choose(double threshold, Extent size)
    {
        for (int z = 0; z < size.Z; z++)
        {
            for (int y = 0; y < size.Y; y++)
            {
                Cpu.Run(new Acceptance(this, (float)threshold, y, z, Cpu.Pad(size.X)));
                Span<float> row = _accepted.Row(0, -1, y, z, size.X + 2);
                (row[0], row[^1]) = (row[1], row[^2]);
            }

            _accepted.Row(0, -1, 0, z, size.X + 2).CopyTo(_accepted.Row(0, -1, -1, z, size.X + 2));
            _accepted.Row(0, -1, size.Y - 1, z, size.X + 2).CopyTo(_accepted.Row(0, -1, size.Y, z, size.X + 2));
            for (int y = 0; y < size.Y; y++)
            {
                Cpu.Run(new Median(this, (float)(Veto * threshold), y, z, Cpu.Pad(size.X)));
            }
        }
    }

    /// <summary>Adds the chosen estimates and their own taps, weighted by 1/std², and in the last plane that weight.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddChosen(Block sums) => Cpu.Run(new Selection(this, sums));

    /// <summary>Writes the mean of the estimates of the chosen size and of all smaller ones, which agree with it.</summary>
    public void AverageUpToChosen(Block target)
    {
        for (int channel = 0; channel < _channels; channel++)
        {
            Span<float> mean = target.Plane(channel);
            Estimates[0].Plane(channel).CopyTo(mean);
            for (int index = 1; index < Estimates.Length; index++)
            {
                Rows.Map(mean, new RunningMean(index), mean, Estimates[index].Plane(channel), Chosen.Plane(0));
            }
        }
    }

    /// <summary>The critical values are squared and never fall, so counting those under Γ² gives the size's index.</summary>
    [MethodImpl(Jit.Inline)]
    private static T LargestAccepted<T>(float* critical, nint plane, nint sizes, float threshold)
        where T : struct, IVector<T>
    {
        T index = T.Of(0), limit = T.Of(threshold * threshold);
        for (nint k = 1; k < sizes; k++)
        {
            index += T.IfLess(T.Load(critical + (k * plane)), limit, T.Of(1), T.Of(0));
        }

        return index;
    }

    private void Locate(float** estimates)
    {
        for (int j = 0; j < Estimates.Length; j++)
        {
            estimates[j] = Estimates[j].Address(0, 0, 0, Chosen.ChannelStride);
        }
    }

    private readonly struct RunningMean(int index) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T mean, T estimate, T chosen)
            where T : struct, IVector<T> =>
            T.IfLess(chosen, T.Of(index), mean, T.MultiplyAdd(estimate - mean, T.Of(1f / (index + 1)), mean));
    }

    private readonly struct Intersection(IciRule rule) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            int sizes = rule.Estimates.Length;
            nint plane = rule._critical.ChannelStride, deviation = (rule._channels + 1) * plane;
            float* critical = rule._critical.Address(0, 0, 0, (int)plane);
            float** estimates = stackalloc float*[sizes];
            rule.Locate(estimates);
            bool color = rule._channels == 3;
            for (nint x = 0; x < plane; x += T.Count)
            {
                T largest = T.Of(0);
                for (int k = 1; k < sizes; k++)
                {
                    float* newer = estimates[k] + x;
                    for (int i = 0; i < k; i++)
                    {
                        float* older = estimates[i] + x;
                        T d = T.Load(newer) - T.Load(older), d2 = d * d;
                        T width = T.Load(newer + deviation) + T.Load(older + deviation);
                        if (color)
                        {
                            T b = T.Load(newer + plane) - T.Load(older + plane);
                            T c = T.Load(newer + (2 * plane)) - T.Load(older + (2 * plane));
                            d2 = T.MultiplyAdd(b, b, T.MultiplyAdd(c, c, d2));
                        }

                        // (|ŷᵢ − ŷₖ| / (stdᵢ + stdₖ))².
                        largest = T.Max(largest, d2 / (width * width));
                    }

                    T.Store(critical + (k * plane) + x, largest * T.Of(rule._pooling));
                }
            }
        }
    }

    private readonly struct Acceptance(IciRule rule, float threshold, int y, int z, int width) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* critical = rule._critical.Address(0, y, z, width), accepted = rule._accepted.Address(0, y, z, width);
            nint plane = rule._critical.ChannelStride, sizes = rule._critical.Channels;
            for (nint x = 0; x < width; x += T.Count)
            {
                T.Store(accepted + x, LargestAccepted<T>(critical + x, plane, sizes, threshold));
            }
        }
    }

    private readonly struct Median(IciRule rule, float veto, int y, int z, int width) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* accepted = rule._accepted.RowWithin(y, z, width, rule._accepted.Halo);
            float* chosen = rule.Chosen.Address(0, y, z, width);
            float* critical = rule._critical.Address(0, y, z, width);
            nint stride = rule._accepted.RowStride, plane = rule._critical.ChannelStride, sizes = rule._critical.Channels;
            for (nint x = 0; x < width; x += T.Count)
            {
                Sort(accepted + x - stride, out T low0, out T middle0, out T high0);
                Sort(accepted + x, out T low1, out T middle1, out T high1);
                Sort(accepted + x + stride, out T low2, out T middle2, out T high2);

                // The median of nine is that of the rows' highest low, their middle middle and their lowest high.
                T low = T.Max(low0, T.Max(low1, low2)), high = T.Min(high0, T.Min(high1, high2));
                T median = Middle(low, Middle(middle0, middle1, middle2), high);
                T.Store(chosen + x, T.Min(median, LargestAccepted<T>(critical + x, plane, sizes, veto)));
            }
        }

        [MethodImpl(Jit.Inline)]
        private static void Sort<T>(float* centre, out T low, out T middle, out T high)
            where T : struct, IVector<T>
        {
            T a = T.Load(centre - 1), b = T.Load(centre), c = T.Load(centre + 1);
            (low, middle, high) = (T.Min(T.Min(a, b), c), Middle(a, b, c), T.Max(T.Max(a, b), c));
        }

        [MethodImpl(Jit.Inline)]
        private static T Middle<T>(T a, T b, T c)
            where T : struct, IVector<T> => T.Max(T.Min(a, b), T.Min(T.Max(a, b), c));
    }

    private readonly struct Selection(IciRule rule, Block sums) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            int sizes = rule.Estimates.Length;
            nint plane = sums.ChannelStride, last = DeviationPlane(sums) * plane;
            float* chosen = rule.Chosen.Address(0, 0, 0, (int)plane), target = sums.Address(0, 0, 0, (int)plane);
            float** estimates = stackalloc float*[sizes];
            rule.Locate(estimates);
            for (nint x = 0; x < plane; x += T.Count)
            {
                T index = T.Load(chosen + x), deviation = Pick(estimates, sizes, index, x + last);
                T weight = T.Of(1) / (deviation * deviation);
                T.Store(target + x + last, T.Load(target + x + last) + weight);
                for (nint at = x; at < last; at += plane)
                {
                    T.Store(target + at, T.MultiplyAdd(weight, Pick(estimates, sizes, index, at), T.Load(target + at)));
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static T Pick<T>(float** estimates, int sizes, T index, nint at)
            where T : struct, IVector<T>
        {
            T value = T.Load(estimates[0] + at), j = T.Of(0);
            for (int i = 1; i < sizes; i++, j += T.Of(1))
            {
                value = T.IfLess(j, index, T.Load(estimates[i] + at), value);
            }

            return value;
        }
    }
}
