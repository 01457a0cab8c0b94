namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// Decides which class of a <see cref="ClassModel"/> each pixel of a row belongs to. The result block gets the change to
/// each channel, then whether the last window used had two classes, and its side.
/// </summary>
internal sealed unsafe class ClassAssignment(
    Block samples, Block moments, Block classes, Block result, int tileWidth, Scratch scratch)
{
    public const int ExtraPlanes = 2;

    // The planes of _state: the weight so far, whether the window still grows, and each channel's neighbourhood mean.
    private const int Total = 0, Growing = 1, Nearby = 2;

    private readonly Block _samples = samples;
    private readonly Block _moments = moments;
    private readonly Block _classes = classes;
    private readonly Block _result = result;
    private readonly Block _state = new(scratch, Nearby + samples.Channels, new(tileWidth, 1, 1), default);

    // The 3×3 or 3×3×3 pixels around a pixel, itself included.
    private readonly int[] _neighbourhood = [.. Extent.Radius(1, samples.Halo.Z > 0).Offsets().Select(samples.Distance)];

    /// <summary>
    /// The paper's rule: a pixel joins the class on its side of T = (μ0 + μ1)/2 + ln(P0/P1)/d, or the other class if
    /// fewer than <paramref name="minAgreement"/> in 8 of its neighbours are on that side too.
    /// </summary>
    public void AssignConsistently(TwoClassWindow window, int minAgreement, int y, int z, int width) =>
        Cpu.Run(new Consistent(this, window, minAgreement, y, z, width));

    /// <summary>
    /// The variable window: averages in this window's estimate, weighted by its area, unless this or a smaller one had a
    /// third mode. With a = d²/(d² + 16), n pixels in the neighbourhood and s = a² + (1 − a²)/n:
    /// <code>
    /// e = a·pixel + (1 − a)·neighbourhood mean,   side = clamp(0.15·((e − (μ0 + μ1)/2)·d/s − ln(P0/P1)), −1, 1)
    /// </code>
    /// One noisy pixel cannot tell close classes apart, so its neighbours speak for it as far as needed; s is the variance
    /// of e. Where the log-odds still leave doubt, the estimate lies between the classes.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void AddWhileTwoModes(TwoClassWindow window, bool first, int y, int z, int width)
    {
        if (first)
        {
            Cpu.Run(new Beginning(this, y, z, width));
        }

        Cpu.Run(new Variable(this, window, first, y, z, width));
    }

    /// <summary>A row, checked with the neighbourhood of each of its pixels.</summary>
    [MethodImpl(Jit.Inline)]
    private float* Samples(int y, int z, int width) => _samples.RowWithin(y, z, width, Extent.Radius(1, _samples.Halo.Z > 0));

    /// <summary>A channel's class mean − sample, where side is −1 for the lower class and 1 for the upper.</summary>
    [MethodImpl(Jit.Inline)]
    private static T Change<T>(nint channel, T side, float* sample, float* moments, float* classes, nint plane)
        where T : struct, IVector<T>
    {
        float* own = classes + (2 * channel * plane);
        T offset = T.MultiplyAdd(side, T.Load(own + (ClassModel.HalfGap * plane)), T.Load(own + (ClassModel.Middle * plane)));
        return T.Load(moments + (channel * WindowMoments.PerChannel * plane)) - T.Load(sample) + offset;
    }

    private readonly struct Consistent(ClassAssignment rows, TwoClassWindow window, int minAgreement, int y, int z, int width)
        : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* samples = rows.Samples(y, z, width), result = rows._result.Address(0, y, z, width);
            float* moments = rows._moments.Address(0, 0, 0, width), classes = rows._classes.Address(0, 0, 0, width);
            nint plane = rows._classes.ChannelStride, channel = rows._samples.ChannelStride, target = rows._result.ChannelStride;
            int channels = rows._samples.Channels, count = rows._neighbourhood.Length;

            // With votes of ±1, a pixel and k agreeing neighbours sum to 2(k + 1) − count.
            T one = T.Of(1), minusOne = T.Of(-1), needed = T.Of((2 * ((minAgreement * (count - 1) / 8f) + 1)) - count);
            for (nint x = 0; x < width; x += T.Count)
            {
                float* fit = classes + x;
                T key = T.Load(fit + (ClassModel.Key * plane)), votes = T.Of(0);
                T threshold = T.Load(fit + (ClassModel.Midpoint * plane))
                    + (T.Load(fit + (ClassModel.LogOdds * plane)) / T.Load(fit + (ClassModel.Distance * plane)));
                foreach (int offset in rows._neighbourhood)
                {
                    T value = ClassModel.InKey(channels == 3, key, samples + x + offset, channel);
                    votes += T.IfLess(threshold, value, one, minusOne);
                }

                T side = T.IfLess(threshold, ClassModel.InKey(channels == 3, key, samples + x, channel), one, minusOne);
                side = T.IfLess(side * votes, needed, side * minusOne, side);
                for (nint c = 0; c < channels; c++)
                {
                    T.Store(result + x + (c * target), Change(c, side, samples + x + (c * channel), moments + x, fit, plane));
                }

                T.Store(result + x + (channels * target), T.Load(fit + (ClassModel.Split * plane)));
                T.Store(result + x + ((channels + 1) * target), T.Of((2 * window.Reach.X) + 1));
            }
        }
    }

    private readonly struct Beginning(ClassAssignment rows, int y, int z, int width) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* samples = rows.Samples(y, z, width), state = rows._state.Address(0, 0, 0, width);
            nint plane = rows._state.ChannelStride, channel = rows._samples.ChannelStride;
            for (nint x = 0; x < width; x += T.Count)
            {
                // The pixel alone is the first window.
                T.Store(state + x + (Total * plane), T.Of(1));
                for (nint c = 0; c < rows._samples.Channels; c++)
                {
                    T sum = T.Of(0);
                    foreach (int offset in rows._neighbourhood)
                    {
                        sum += T.Load(samples + x + (c * channel) + offset);
                    }

                    T.Store(state + x + ((Nearby + c) * plane), sum * T.Of(1f / rows._neighbourhood.Length));
                }
            }
        }
    }

    private readonly struct Variable(ClassAssignment rows, TwoClassWindow window, bool first, int y, int z, int width)
        : IVectorKernel
    {
        /// <summary>The squared distance between classes, in noise variances, at which a pixel half speaks for itself.</summary>
        private const float SelfReliance = 16;

        /// <summary>Gentler than the posterior's slope of 1/2, because real edges are not steps.</summary>
        private const float Firmness = 0.15f;

        /// <summary>
        /// A pixel this many deviations from its estimate is a mode of its own, too small for the moments to show.
        /// </summary>
        private const float Stranger = 4;

        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* samples = rows.Samples(y, z, width), result = rows._result.Address(0, y, z, width);
            float* moments = rows._moments.Address(0, 0, 0, width), classes = rows._classes.Address(0, 0, 0, width);
            float* state = rows._state.Address(0, 0, 0, width);
            nint plane = rows._classes.ChannelStride, channel = rows._samples.ChannelStride, target = rows._result.ChannelStride;
            int channels = rows._samples.Channels;
            T zero = T.Of(0), one = T.Of(1), perPixel = T.Of(1f / rows._neighbourhood.Length);
            for (nint x = 0; x < width; x += T.Count)
            {
                float* fit = classes + x, own = state + x;
                T key = T.Load(fit + (ClassModel.Key * plane)), d = T.Load(fit + (ClassModel.Distance * plane));

                // a = d² / (d² + 16), s = a² + (1 − a²) / n, and e = a·pixel + (1 − a)·neighbourhood mean.
                T a = d * d / T.MultiplyAdd(d, d, T.Of(SelfReliance)), s = T.MultiplyAdd(a * a, one - perPixel, perPixel);
                T nearby = ClassModel.InKey(channels == 3, key, own + (Nearby * plane), plane);
                T evidence = T.MultiplyAdd(a, ClassModel.InKey(channels == 3, key, samples + x, channel) - nearby, nearby);

                // side = clamp(0.15·((e − (μ0 + μ1) / 2)·d / s − ln(P0 / P1)), −1, 1).
                T lead = evidence - T.Load(fit + (ClassModel.Midpoint * plane));
                T odds = (lead * d / s) - T.Load(fit + (ClassModel.LogOdds * plane));
                T side = T.Max(T.Min(odds * T.Of(Firmness), one), T.Of(-1));

                T growing = first ? one : T.Load(own + (Growing * plane)) * T.Load(fit + (ClassModel.Explained * plane));
                for (nint c = 0; c < channels; c++)
                {
                    T change = Change(c, side, samples + x + (c * channel), moments + x, fit, plane);
                    growing = T.IfLess(T.Abs(change), T.Of(Stranger), growing, zero);
                }

                // The result is a running mean of the windows, each weighted by its area.
                T weight = growing * T.Of(window.Count), total = T.Load(own + (Total * plane)) + weight, share = weight / total;
                T.Store(own + (Growing * plane), growing);
                T.Store(own + (Total * plane), total);
                for (nint c = 0; c < channels; c++)
                {
                    T mean = T.Load(result + x + (c * target));
                    T change = Change(c, side, samples + x + (c * channel), moments + x, fit, plane);
                    T.Store(result + x + (c * target), T.MultiplyAdd(share, change - mean, mean));
                }

                float* split = result + x + (channels * target), size = split + target;
                T.Store(split, T.IfLess(zero, growing, T.Load(fit + (ClassModel.Split * plane)), T.Load(split)));
                T.Store(size, T.IfLess(zero, growing, T.Of((2 * window.Reach.X) + 1), T.Load(size)));
            }
        }
    }
}
