namespace EdgeSmoothing.Numerics;

/// <summary>Correlation with any taps along any axis of a <see cref="Block"/>.</summary>
internal static unsafe class Taps
{
    /// <summary>
    /// target[x] = Σ taps[i]·source[x + i·stride], or that added to the target. The target's length is a multiple of
    /// <see cref="Cpu.MaxLanes"/>, and it does not overlap the source.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static void Apply(
        Span<float> target, ReadOnlySpan<float> source, int stride, ReadOnlySpan<float> taps, bool add = false)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(target.Length, Cpu.Pad(target.Length));
        fixed (float* result = target, samples = source[..(target.Length + ((taps.Length - 1) * stride))], weights = taps)
        {
            Cpu.Run(new Correlation(result, samples, weights, target.Length, stride, taps.Length, add));
        }
    }

    private readonly struct Correlation(float* target, float* source, float* taps, int length, int stride, int count, bool add)
        : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            // Four vectors at a time, so that four independent sums hide the latency of each.
            nint x = 0, n = T.Count, step = stride;
            float* first = taps, end = taps + count;
            for (; x + (4 * n) <= length; x += 4 * n)
            {
                T a = T.Of(0), b = a, c = a, d = a;
                for (float* tap = first, sample = source + x; tap < end; tap++, sample += step)
                {
                    T weight = T.Of(*tap);
                    a = T.MultiplyAdd(weight, T.Load(sample), a);
                    b = T.MultiplyAdd(weight, T.Load(sample + n), b);
                    c = T.MultiplyAdd(weight, T.Load(sample + (2 * n)), c);
                    d = T.MultiplyAdd(weight, T.Load(sample + (3 * n)), d);
                }

                Put(x, a);
                Put(x + n, b);
                Put(x + (2 * n), c);
                Put(x + (3 * n), d);
            }

            for (; x < length; x += n)
            {
                T sum = T.Of(0);
                for (float* tap = first, sample = source + x; tap < end; tap++, sample += step)
                {
                    sum = T.MultiplyAdd(T.Of(*tap), T.Load(sample), sum);
                }

                Put(x, sum);
            }
        }

        [MethodImpl(Jit.Inline)]
        private void Put<T>(nint x, T sum)
            where T : struct, IVector<T> => T.Store(target + x, add ? sum + T.Load(target + x) : sum);
    }
}
