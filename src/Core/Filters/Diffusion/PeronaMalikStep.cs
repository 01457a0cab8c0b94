namespace EdgeSmoothing.Filters.Diffusion;

/// <summary>
/// One step of Perona-Malik diffusion. With s² the squared central-difference gradient, averaged over the channels:
/// <code>
/// u(p) ← u(p) + tau·Σ (g(p) + g(q)) / 2·(u(q) − u(p)),   q the four or six neighbours
/// </code>
/// What leaves one pixel enters the next, so the mean is kept. With a stable step the result is a weighted mean, so no new
/// extremes appear.
/// </summary>
/// <param name="conductance">Scratch for g·tau / 2.</param>
internal sealed unsafe class PeronaMalikStep(Regulariser regulariser, Diffusivity diffusivity, double contrast, float tau, Block conductance)
    : IDiffusionStep
{
    public void Advance(Block now, Block next, Tile region)
    {
        Extent one = Extent.Radius(1, now.Halo.Z > 0);
        Block guide = regulariser.Apply(now, region.Grow(one + one));
        float sensitivity = (float)(0.25 / (now.Channels * contrast * contrast));
        Simd.Run(new Conduct(guide, conductance, region.Grow(one).InWholeVectors(), diffusivity, sensitivity, tau / 2));
        Simd.Run(new Flow(now, conductance, next, region.InWholeVectors()));
    }

    private readonly struct Conduct(Block guide, Block conductance, Tile region, Diffusivity diffusivity, float sensitivity, float most)
        : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            bool volume = guide.Halo.Z > 0, rational = diffusivity == Diffusivity.Rational;
            float* source = guide.Corner(region, Extent.Radius(1, volume)), target = conductance.Corner(region);
            nint down = guide.RowStride, ahead = guide.SliceStride, plane = guide.ChannelStride, planes = plane * guide.Channels;
            T scale = T.Of(rational ? sensitivity : -VectorMath.Log2E * sensitivity), top = T.Of(most);
            for (int row = 0; row < region.Depth * region.Height; row++)
            {
                for (nint p = guide.RowStart(region, row), end = p + region.Width; p < end; p += T.Count)
                {
                    T square = default;
                    for (float* u = source + p, last = u + planes; u < last; u += plane)
                    {
                        T dx = T.Load(u + 1) - T.Load(u - 1), dy = T.Load(u + down) - T.Load(u - down);
                        square = T.MultiplyAdd(dx, dx, T.MultiplyAdd(dy, dy, square));
                        if (volume)
                        {
                            T dz = T.Load(u + ahead) - T.Load(u - ahead);
                            square = T.MultiplyAdd(dz, dz, square);
                        }
                    }

                    T.Store(target + p, rational ? top / T.MultiplyAdd(square, scale, T.Of(1)) : top * VectorMath.Exp2(square * scale));
                }
            }
        }
    }

    private readonly struct Flow(Block now, Block conductance, Block next, Tile region) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            bool volume = now.Halo.Z > 0;
            Extent one = Extent.Radius(1, volume);
            float* source = now.Corner(region, one), weights = conductance.Corner(region, one);
            nint toNext = (nint)(next.Corner(region) - source);
            nint down = now.RowStride, ahead = now.SliceStride, plane = now.ChannelStride, planes = plane * now.Channels;
            for (int row = 0; row < region.Depth * region.Height; row++)
            {
                for (nint p = now.RowStart(region, row), end = p + region.Width; p < end; p += T.Count)
                {
                    float* g = weights + p;
                    T own = T.Load(g), left = own + T.Load(g - 1), right = own + T.Load(g + 1);
                    T above = own + T.Load(g - down), below = own + T.Load(g + down);
                    for (float* u = source + p, last = u + planes; u < last; u += plane)
                    {
                        T centre = T.Load(u);
                        T flow = T.MultiplyAdd(T.Load(u - 1) - centre, left, (T.Load(u + 1) - centre) * right)
                            + T.MultiplyAdd(T.Load(u - down) - centre, above, (T.Load(u + down) - centre) * below);
                        if (volume)
                        {
                            flow = T.MultiplyAdd(T.Load(u - ahead) - centre, own + T.Load(g - ahead), flow);
                            flow = T.MultiplyAdd(T.Load(u + ahead) - centre, own + T.Load(g + ahead), flow);
                        }

                        T.Store(u + toNext, centre + flow);
                    }
                }
            }
        }
    }
}
