namespace EdgeSmoothing.Numerics;

/// <summary>A sampled Gaussian along one axis, cut at round(3·sigma) and scaled to sum to 1.</summary>
internal sealed unsafe class GaussianKernel
{
    private readonly float[] _taps;

    public GaussianKernel(double sigma)
    {
        Radius = RadiusOf(sigma);
        double[] bell = [1, .. Enumerable.Range(1, Radius).Select(k => Math.Exp(-0.5 * k * k / (sigma * sigma)))];
        double total = (2 * bell.Sum()) - 1;
        _taps = [.. bell.Select(value => (float)(value / total))];
    }

    public int Radius { get; }

    /// <summary>The weights at distances 0 to <see cref="Radius"/>.</summary>
    public ReadOnlySpan<float> Taps => _taps;

    public static int RadiusOf(double sigma) => (int)((3 * sigma) + 0.5);

    /// <summary>
    /// Convolves <paramref name="length"/> samples, a multiple of <see cref="Cpu.MaxLanes"/>, with neighbours that lie
    /// <paramref name="stride"/> apart. The target must not overlap what is read.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Convolve(float* target, float* source, nint stride, int length)
    {
        fixed (float* taps = _taps)
        {
            Cpu.Run(new Convolution(target, source, stride, length, taps, Radius));
        }
    }

    /// <summary>Sums differences from the centre, not samples, so that a flat area comes back exactly.</summary>
    private readonly struct Convolution(float* target, float* source, nint stride, int length, float* taps, int radius)
        : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* result = target, centre = source, end = source + length, first = taps + 1, last = taps + radius;
            nint step = stride, lanes = T.Count;

            // Four sums at once hide the latency of the additions.
            for (; centre + (4 * lanes) <= end; centre += 4 * lanes, result += 4 * lanes)
            {
                T c0 = T.Load(centre), c1 = T.Load(centre + lanes);
                T c2 = T.Load(centre + (2 * lanes)), c3 = T.Load(centre + (3 * lanes));
                T s0 = default, s1 = default, s2 = default, s3 = default;
                for (float* tap = first, a = centre - step, b = centre + step; tap <= last; tap++, a -= step, b += step)
                {
                    T weight = T.Of(*tap);
                    s0 = AddPair(s0, weight, a, b, c0);
                    s1 = AddPair(s1, weight, a + lanes, b + lanes, c1);
                    s2 = AddPair(s2, weight, a + (2 * lanes), b + (2 * lanes), c2);
                    s3 = AddPair(s3, weight, a + (3 * lanes), b + (3 * lanes), c3);
                }

                T.Store(result, c0 + s0);
                T.Store(result + lanes, c1 + s1);
                T.Store(result + (2 * lanes), c2 + s2);
                T.Store(result + (3 * lanes), c3 + s3);
            }

            for (; centre < end; centre += lanes, result += lanes)
            {
                T c = T.Load(centre), sum = default;
                for (float* tap = first, a = centre - step, b = centre + step; tap <= last; tap++, a -= step, b += step)
                {
                    sum = AddPair(sum, T.Of(*tap), a, b, c);
                }

                T.Store(result, c + sum);
            }
        }

        [MethodImpl(Jit.Inline)]
        private static T AddPair<T>(T sum, T weight, float* a, float* b, T centre)
            where T : struct, IVector<T> => T.MultiplyAdd(T.MultiplyAdd(centre, T.Of(-2), T.Load(a) + T.Load(b)), weight, sum);
    }
}
