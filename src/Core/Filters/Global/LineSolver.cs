namespace EdgeSmoothing.Filters.Global;

/// <summary>
/// Along every line of a bundle, replaces f by the u that minimises Σ (uᵢ − fᵢ)² + λ·wᵢ·(uᵢ₊₁ − uᵢ)². This is Gaussian
/// elimination of a tridiagonal system, in a form that subtracts no two large numbers and keeps a flat line exact:
/// <code>
/// forwards    gᵢ = 1 + eᵢ₋₁·gᵢ₋₁                 how many samples the mean stands for
///             mᵢ = mᵢ₋₁ + (fᵢ − mᵢ₋₁) / gᵢ       the mean of those up to i
///             eᵢ = λ·wᵢ / (λ·wᵢ + gᵢ)            how far uᵢ follows uᵢ₊₁
/// backwards   uᵢ = mᵢ + eᵢ·(uᵢ₊₁ − mᵢ)
/// </code>
/// </summary>
/// <param name="channels">The bundle's first planes hold f. The next holds w, and is overwritten by e.</param>
internal readonly unsafe struct LineSolver(LineBundle bundle, int channels, float lambda) : IVectorKernel
{
    [MethodImpl(Jit.Hot)]
    public void Run<T>()
        where T : struct, IVector<T>
    {
        nint step = bundle.Lines, plane = step * bundle.Length, all = channels * plane;
        float* values = bundle.Start(), follows = values + all;
        float* counts = stackalloc float[bundle.Lines];
        new Span<float>(counts, bundle.Lines).Fill(1);
        T one = T.Of(1), scale = T.Of(lambda);
        for (nint place = 0; place < plane; place += step)
        {
            for (nint lane = 0; lane < step; lane += T.Count)
            {
                nint i = place + lane;
                T count = T.Load(counts + lane), share = one / count;
                T coupling = scale * T.Load(follows + i), follow = coupling / (coupling + count);
                T.Store(follows + i, follow);
                T.Store(counts + lane, T.MultiplyAdd(follow, count, one));
                for (float* f = values + i; place > 0 && f < follows; f += plane)
                {
                    T mean = T.Load(f - step);
                    T.Store(f, T.MultiplyAdd(T.Load(f) - mean, share, mean));
                }
            }
        }

        for (nint i = plane - step - T.Count; i >= 0; i -= T.Count)
        {
            T follow = T.Load(follows + i);
            for (float* m = values + i; m < follows; m += plane)
            {
                T mean = T.Load(m);
                T.Store(m, T.MultiplyAdd(T.Load(m + step) - mean, follow, mean));
            }
        }
    }
}
