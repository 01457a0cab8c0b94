namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// The two classes of every window along a row. They are told apart in the key channel, the one that varies most there.
/// In noise units, from the key's variance S² and third moment k:
/// <code>
/// v = S² − 1,   b = k / v,   d = √(b² + 4v),   μ0, μ1 = m + (b ∓ d) / 2,   P0 / P1 = (d + b) / (d − b)
/// </code>
/// Another channel's class means lie on its regression line on the key, which is exact for two classes.
/// </summary>
internal sealed unsafe class ClassModel(
    Block samples, Block moments, int tileWidth, Scratch scratch, CancellationToken cancellation)
{
    /// <summary>
    /// The planes of <see cref="Row"/>: the key's number; whether there are two classes (1 or 0); whether two explain the
    /// window; then, for the key, d, (μ0 + μ1)/2 and ln(P0/P1). From <see cref="Middle"/> on, each channel has its
    /// (μ0 + μ1)/2 − m and (μ1 − μ0)/2, both 0 in a homogeneous window.
    /// </summary>
    public const int Key = 0, Split = 1, Explained = 2, Distance = 3, Midpoint = 4, LogOdds = 5, Middle = 6, HalfGap = 7;

    private readonly Block _samples = samples;
    private readonly Block _moments = moments;
    private readonly CancellationToken _cancellation = cancellation;

    public Block Row { get; } = new(scratch, Middle + (2 * samples.Channels), new(tileWidth, 1, 1), default);

    /// <summary>The value, in each lane's key channel, of three planes that lie <paramref name="stride"/> apart.</summary>
    [MethodImpl(Jit.Inline)]
    public static T InKey<T>(bool color, T key, float* first, nint stride)
        where T : struct, IVector<T> =>
            color ? Pick(key, T.Load(first), T.Load(first + stride), T.Load(first + (2 * stride))) : T.Load(first);

    public void TestHomogeneityAndFit(TwoClassWindow window, int width) => Cpu.Run(new MomentFit(this, window, width));

    /// <summary>Replaces the classes by those that the iteration T = (μ0 + μ1)/2 finds from T = m.</summary>
    public void RefitByIsodata(TwoClassWindow window, int y, int z, int width) =>
        Cpu.Run(new Isodata(this, window, y, z, width));

    [MethodImpl(Jit.Inline)]
    private static T Pick<T>(T key, T first, T second, T third)
        where T : struct, IVector<T> => T.IfLess(key, T.Of(0.5f), first, T.IfLess(key, T.Of(1.5f), second, third));

    private readonly struct MomentFit(ClassModel model, TwoClassWindow window, int width) : IVectorKernel
    {
        /// <summary>The normal quantile at which a window has a third mode: a chance of 5%.</summary>
        private const float ThirdMode = 1.645f;

        /// <summary>Odds count as at most this. No window is large enough to tell a rarer class.</summary>
        private const float LongestOdds = 1e4f;

        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* moments = model._moments.Address(0, 0, 0, width), row = model.Row.Address(0, 0, 0, width);
            nint plane = model.Row.ChannelStride, channel = WindowMoments.PerChannel * plane;
            bool color = model._samples.Channels == 3;
            T zero = T.Of(0), one = T.Of(1), half = T.Of(0.5f), limit = T.Of(window.Limit);
            T scatter = T.Of(ThirdMode * ThirdMode / window.Count);
            for (float* end = row + width; row < end; row += T.Count, moments += T.Count)
            {
                float* variances = moments + (WindowMoments.Variance * plane);
                T key = zero, s = T.Load(variances);
                if (color)
                {
                    T second = T.Load(variances + channel), third = T.Load(variances + (2 * channel));
                    key = T.IfLess(T.Max(s, second), third, T.Of(2), T.IfLess(s, second, one, zero));
                    s = T.Max(s, T.Max(second, third));
                }

                T k = InKey(color, key, moments + (WindowMoments.Third * plane), channel);
                T split = T.IfLess(limit, s, one, zero);

                // v = S² − 1, b = k / v and d² = b² + 4v. The limit keeps v positive in lanes that do not split.
                T v = T.Max(s, limit) - one, b = k / v;
                T d2 = T.MultiplyAdd(b, b, v * T.Of(4)), d = T.Sqrt(d2);

                // With x about its mean, q = (x − μ0)(x − μ1) − 1 is x² − b·x − S². So mean q² = m₄ − 2·b·k + b²·S² − S⁴.
                T fourth = InKey(color, key, moments + (WindowMoments.Fourth * plane), channel);
                T misfit = fourth + (b * ((b * s) - k - k)) - (s * s);
                T allowed = MostMisfit(d2, scatter);
                T.Store(row + (Key * plane), key);
                T.Store(row + (Split * plane), split);
                T.Store(row + (Explained * plane), T.IfLess(misfit, allowed, one, one - split));
                T.Store(row + (Distance * plane), d);
                T.Store(row + (Midpoint * plane), T.MultiplyAdd(b, half, InKey(color, key, moments, channel)));
                T.Store(row + (LogOdds * plane), LogRatio(d + b, d - b));

                T middle = split * half * b, gap = split * half * d;
                if (!color)
                {
                    T.Store(row + (Middle * plane), middle);
                    T.Store(row + (HalfGap * plane), gap);
                    continue;
                }

                float* covariances = moments + (WindowMoments.Covariance * plane);
                T c01 = T.Load(covariances) / v, c12 = T.Load(covariances + channel) / v;
                T c20 = T.Load(covariances + (2 * channel)) / v;
                for (int c = 0; c < 3; c++)
                {
                    T slope = c == 0 ? Pick(key, one, c01, c20) : c == 1 ? Pick(key, c01, one, c12) : Pick(key, c20, c12, one);

                    // The key varies most, so a steeper line is the work of noise.
                    slope = T.Max(T.Min(slope, one), T.Of(-1));
                    T.Store(row + ((Middle + (2 * c)) * plane), slope * middle);
                    T.Store(row + ((HalfGap + (2 * c)) * plane), slope * gap);

                    // Colours of two classes lie on one line, so only noise may be left beside it.
                    T steepness = slope * slope, beside = T.Load(variances + (c * channel)) - (steepness * v * v / s);
                    float* explained = row + (Explained * plane);
                    T.Store(explained, T.IfLess(beside, T.MultiplyAdd(limit, steepness, limit), T.Load(explained), one - split));
                }
            }
        }

        /// <summary>
        /// For two classes in Gaussian noise n, q = n² ± d·n − 1. Then q² has the mean 2 + d², and q⁴ the mean 60 + 60·d² +
        /// 3·d⁴, so the variance of q² is 56 + 56·d² + 2·d⁴. A third class raises the mean.
        /// </summary>
        /// <param name="scatter">The squared quantile over the number of samples.</param>
        [MethodImpl(Jit.Inline)]
        private static T MostMisfit<T>(T d2, T scatter)
            where T : struct, IVector<T>
        {
            T variance = T.MultiplyAdd(d2, T.MultiplyAdd(d2, T.Of(2), T.Of(56)), T.Of(56));
            return T.Sqrt(scatter * variance) + d2 + T.Of(2);
        }

        /// <summary>ln(a / b) within 10⁻⁴, as 32·artanh of the 16th root's distance from 1.</summary>
        [MethodImpl(Jit.Inline)]
        private static T LogRatio<T>(T a, T b)
            where T : struct, IVector<T>
        {
            T ratio = T.Max(a / T.Max(b, a * T.Of(1 / LongestOdds)), T.Of(1 / LongestOdds));
            T root = T.Sqrt(T.Sqrt(T.Sqrt(T.Sqrt(ratio))));
            T r = (root - T.Of(1)) / (root + T.Of(1)), r2 = r * r;

            // artanh r = r + r³/3 + r⁵/5 + r⁷/7.
            T series = T.MultiplyAdd(r2, T.MultiplyAdd(r2, T.Of(32f / 7), T.Of(32f / 5)), T.Of(32f / 3));
            return r * T.MultiplyAdd(r2, series, T.Of(32));
        }
    }

    private readonly struct Isodata(ClassModel model, TwoClassWindow window, int y, int z, int width) : IVectorKernel
    {
        /// <summary>
        /// A bound for thresholds that creep or, through rounding, alternate. Nearly all settle in a few rounds.
        /// </summary>
        private const int MostRounds = 32;

        /// <summary>The distance between the classes is divided by later, and is 0 where one is empty.</summary>
        private const float LeastDistance = 1e-6f;

        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* moments = model._moments.Address(0, 0, 0, width), row = model.Row.Address(0, 0, 0, width);
            float* samples = model._samples.RowWithin(y, z, width, window.Reach);
            nint plane = model.Row.ChannelStride, channel = WindowMoments.PerChannel * plane;
            bool color = model._samples.Channels == 3;
            T zero = T.Of(0), half = T.Of(0.5f), count = T.Of(window.Count);
            for (float* end = row + width; row < end; row += T.Count, moments += T.Count, samples += T.Count)
            {
                T split = T.Load(row + (Split * plane)), key = T.Load(row + (Key * plane));
                if (!AnyLane.IsLess(zero, split))
                {
                    continue;
                }

                // Deviations from the window's mean sum to 0, so the upper class's sum gives both class means.
                model._cancellation.ThrowIfCancellationRequested();
                T mean = InKey(color, key, moments, channel), threshold = mean, toMiddle = zero, toGap = zero;
                for (int round = 1; ; round++)
                {
                    T excess = SumAbove(samples, key, threshold, key, mean, out T above);
                    T upper = half / T.Max(above, T.Of(1)), lower = half / T.Max(count - above, T.Of(1));
                    (toMiddle, toGap) = (upper - lower, upper + lower);
                    T next = T.MultiplyAdd(excess, toMiddle, mean);
                    if (round == MostRounds || !AnyLane.IsLess(zero, split * T.Abs(next - threshold)))
                    {
                        T.Store(row + (Midpoint * plane), next);
                        T.Store(row + (Distance * plane), T.Max(excess * (toGap + toGap), T.Of(LeastDistance)));
                        T.Store(row + (LogOdds * plane), zero);
                        break;
                    }

                    threshold = next;
                }

                for (int c = 0; c < model._samples.Channels; c++)
                {
                    T excess = split * SumAbove(samples, key, threshold, T.Of(c), T.Load(moments + (c * channel)), out _);
                    T.Store(row + ((Middle + (2 * c)) * plane), excess * toMiddle);
                    T.Store(row + ((HalfGap + (2 * c)) * plane), excess * toGap);
                }
            }
        }

        /// <summary>
        /// Over the window's pixels whose key exceeds the threshold: their number, and Σ (a channel − its mean).
        /// </summary>
        [MethodImpl(Jit.Hot)]
        private T SumAbove<T>(float* centre, T key, T threshold, T channel, T mean, out T count)
            where T : struct, IVector<T>
        {
            Block block = model._samples;
            Extent reach = window.Reach;
            nint plane = block.ChannelStride;
            bool color = block.Channels == 3;
            T sum = T.Of(0), above = sum;
            for (nint dz = -reach.Z; dz <= reach.Z; dz++)
            {
                for (nint dy = -reach.Y; dy <= reach.Y; dy++)
                {
                    float* sample = centre + (dz * block.SliceStride) + (dy * block.RowStride) - reach.X;
                    for (float* last = sample + (2 * reach.X); sample <= last; sample++)
                    {
                        T inside = T.IfLess(threshold, InKey(color, key, sample, plane), T.Of(1), T.Of(0));
                        sum = T.MultiplyAdd(inside, InKey(color, channel, sample, plane) - mean, sum);
                        above += inside;
                    }
                }
            }

            count = above;
            return sum;
        }
    }
}
