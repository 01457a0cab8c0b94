namespace EdgeSmoothing.Filters.Variational;

/// <summary>
/// The steps of <see cref="RofSolver"/> on one row. The planes are f, the change u − f, and q along x, y and z, each for
/// every channel. Holding the change keeps the precision in proportion to the weight, however bright the image.
/// Gradients are forward differences, and 0 at the last pixel of each axis.
/// </summary>
internal sealed unsafe class RofRows(RowStore store, int channels, float radius, Scratch scratch)
{
    private readonly float* _hasRight = store.Mask(scratch, x => x < store.Size.X - 1);

    public static int Planes(Raster input) => input.Channels * (input.IsVolume ? 5 : 4);

    /// <summary>q ← q + τ·∇u, and then shortened to at most the weight.</summary>
    [MethodImpl(Jit.Hot)]
    public void AscendDual(int y, int z, float tau) => Cpu.Run(new Ascent(At(y, z), tau, radius));

    /// <summary>u − f moves the share θ of the way to div q.</summary>
    [MethodImpl(Jit.Hot)]
    public void DescendPrimal(int y, int z, float theta) => Cpu.Run(new Descent(At(y, z), theta));

    /// <summary>
    /// Σ weight·|∇u| − q·∇u + ½·|u − f − div q|². No pixel's share is negative, so nothing cancels in the sum.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public double Gap(int y, int z)
    {
        double sum = 0;
        Cpu.Run(new GapSum(At(y, z), radius, &sum));
        return sum;
    }

    /// <summary>The difference of u to a neighbour: that of f plus that of the change.</summary>
    [MethodImpl(Jit.Inline)]
    private static T Forward<T>(float* f, nint group, nint step)
        where T : struct, IVector<T> => T.Load(f + step) - T.Load(f) + (T.Load(f + group + step) - T.Load(f + group));

    /// <param name="above">How far on the row above lies; <paramref name="behind"/> is 0 in a flat image.</param>
    [MethodImpl(Jit.Inline)]
    private static T Divergence<T>(float* f, nint group, nint above, nint behind)
        where T : struct, IVector<T>
    {
        float* qx = f + (2 * group), qy = qx + group;
        T sum = T.Load(qx) - T.Load(qx - 1) + (T.Load(qy) - T.Load(qy + above));
        return behind == 0 ? sum : sum + (T.Load(qy + group) - T.Load(qy + group + behind));
    }

    [MethodImpl(Jit.Inline)]
    private Site At(int y, int z)
    {
        float* f = store.Address(0, y, z);
        nint outside = (nint)(store.Zeros - f);
        return new Site
        {
            F = f,
            HasRight = _hasRight,
            Width = store.Width,
            Channel = store.PlaneStride,
            Group = store.PlaneStride * channels,
            Below = y + 1 < store.Size.Y ? store.RowStride : 0,
            Ahead = z + 1 < store.Size.Z ? store.SliceStride : 0,
            Above = y > 0 ? -store.RowStride : outside,
            Behind = store.Size.Z == 1 ? 0 : z > 0 ? -store.SliceStride : outside,
        };
    }

    /// <summary>A row, and the distances from it to the next channel, the next kind of plane and its neighbours.</summary>
    private struct Site
    {
        public float* F, HasRight;
        public nint Width, Channel, Group, Below, Ahead, Above, Behind;
    }

    private readonly struct Ascent(Site site, float tau, float radius) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            nint width = site.Width, channel = site.Channel, group = site.Group, below = site.Below, ahead = site.Ahead;
            nint duals = (site.Behind == 0 ? 4 : 5) * group;
            float* row = site.F, hasRight = site.HasRight;
            T step = T.Of(tau), limit = T.Of(radius);
            for (nint x = 0; x < width; x += T.Count)
            {
                T square = default, stepX = step * T.Load(hasRight + x);
                for (float* f = row + x, end = f + group; f < end; f += channel)
                {
                    float* q = f + (2 * group);
                    T qx = T.MultiplyAdd(Forward<T>(f, group, 1), stepX, T.Load(q));
                    T qy = T.MultiplyAdd(Forward<T>(f, group, below), step, T.Load(q + group));
                    T.Store(q, qx);
                    T.Store(q + group, qy);
                    square = T.MultiplyAdd(qx, qx, T.MultiplyAdd(qy, qy, square));
                    if (duals > 4 * group)
                    {
                        T qz = T.MultiplyAdd(Forward<T>(f, group, ahead), step, T.Load(q + (2 * group)));
                        T.Store(q + (2 * group), qz);
                        square = T.MultiplyAdd(qz, qz, square);
                    }
                }

                T shorten = limit / T.Max(T.Sqrt(square), limit);
                for (float* q = row + x + (2 * group), end = row + x + duals; q < end; q += channel)
                {
                    T.Store(q, T.Load(q) * shorten);
                }
            }
        }
    }

    private readonly struct Descent(Site site, float theta) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            nint width = site.Width, group = site.Group, above = site.Above, behind = site.Behind;
            T step = T.Of(theta);
            for (float* row = site.F; row < site.F + group; row += site.Channel)
            {
                for (float* f = row, end = row + width; f < end; f += T.Count)
                {
                    T change = T.Load(f + group);
                    T.Store(f + group, T.MultiplyAdd(Divergence<T>(f, group, above, behind) - change, step, change));
                }
            }
        }
    }

    private readonly struct GapSum(Site site, float radius, double* total) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            nint group = site.Group;
            T sum = default;
            for (nint x = 0; x < site.Width; x += T.Count)
            {
                T square = default, rest = default;
                for (float* f = site.F + x, end = f + group; f < end; f += site.Channel)
                {
                    T gx = Forward<T>(f, group, 1) * T.Load(site.HasRight + x), gy = Forward<T>(f, group, site.Below);
                    T misfit = T.Load(f + group) - Divergence<T>(f, group, site.Above, site.Behind);
                    square += (gx * gx) + (gy * gy);
                    rest += (misfit * misfit * T.Of(0.5f)) - (gx * T.Load(f + (2 * group))) - (gy * T.Load(f + (3 * group)));
                    if (site.Behind != 0)
                    {
                        T gz = Forward<T>(f, group, site.Ahead);
                        square += gz * gz;
                        rest -= gz * T.Load(f + (4 * group));
                    }
                }

                sum += T.MultiplyAdd(T.Sqrt(square), T.Of(radius), rest);
            }

            float* lanes = stackalloc float[Cpu.MaxLanes];
            T.Store(lanes, sum);
            for (int lane = 0; lane < T.Count; lane++)
            {
                *total += lanes[lane];
            }
        }
    }
}
