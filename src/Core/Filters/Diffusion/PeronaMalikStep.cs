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
internal sealed unsafe class PeronaMalikStep(
    Regulariser regulariser, Diffusivity diffusivity, double contrast, float tau, Block conductance)
    : IDiffusionStep
{
    public void Advance(Block now, Block next, Tile region)
    {
        Extent one = Extent.Radius(1, now.Halo.Z > 0);
        Block guide = regulariser.Apply(now, region.Grow(one + one));

        // A difference across two pixels is twice the gradient, hence the quarter.
        float sensitivity = (float)(0.25 / (now.Channels * contrast * contrast));
        Cpu.Run(new Conduct(guide, conductance, region.Grow(one).InWholeVectors(), diffusivity, sensitivity, tau / 2));
        Cpu.Run(new Flow(now, conductance, next, region.InWholeVectors()));
    }

    private readonly struct Conduct(
        Block guide, Block conductance, Tile region, Diffusivity diffusivity, float sensitivity, float most) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            bool volume = guide.Halo.Z > 0, color = guide.Channels == 3, rational = diffusivity == Diffusivity.Rational;
            float* source = guide.Corner(region, Extent.Radius(1, volume)), target = conductance.Corner(region);
            nint down = guide.RowStride, ahead = guide.SliceStride, plane = guide.ChannelStride;
            T scale = T.Of(rational ? sensitivity : -VectorMath.Log2E * sensitivity), top = T.Of(most);
            for (int row = 0; row < region.Depth * region.Height; row++)
            {
                nint start = guide.RowStart(region, row);
                for (float* u = source + start, end = u + region.Width, g = target + start; u < end; u += T.Count, g += T.Count)
                {
                    T square = InPlane<T>(u, down);
                    if (color)
                    {
                        square += InPlane<T>(u + plane, down) + InPlane<T>(u + (2 * plane), down);
                    }

                    if (volume)
                    {
                        for (float* channel = u; channel <= u + (color ? 2 * plane : 0); channel += plane)
                        {
                            T dz = T.Load(channel + ahead) - T.Load(channel - ahead);
                            square = T.MultiplyAdd(dz, dz, square);
                        }
                    }

                    // g = 1 / (1 + s² / Contrast²) or exp(−s² / Contrast²), times tau / 2.
                    T.Store(g, rational ? top / T.MultiplyAdd(square, scale, T.Of(1)) : top * VectorMath.Exp2(square * scale));
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        private static T InPlane<T>(float* u, nint down)
            where T : struct, IVector<T>
        {
            T dx = T.Load(u + 1) - T.Load(u - 1), dy = T.Load(u + down) - T.Load(u - down);
            return T.MultiplyAdd(dx, dx, dy * dy);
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
            float* source = now.Corner(region, one), weights = conductance.Corner(region, one), target = next.Corner(region);
            for (int row = 0; row < region.Depth * region.Height; row++)
            {
                nint start = now.RowStart(region, row);
                InPlane<T>(source + start, weights + start, target + start, region.Width, now);
                if (volume)
                {
                    AcrossSlices<T>(source + start, weights + start, target + start, region.Width, now);
                }
            }
        }

        [MethodImpl(Jit.Hot | MethodImplOptions.NoInlining)]
        private static void InPlane<T>(float* u, float* g, float* result, int width, Block shape)
            where T : struct, IVector<T>
        {
            nint down = shape.RowStride, plane = shape.ChannelStride;
            bool color = shape.Channels == 3;
            for (float* end = u + width; u < end; u += T.Count, g += T.Count, result += T.Count)
            {
                T own = T.Load(g), left = own + T.Load(g - 1), right = own + T.Load(g + 1);
                T above = own + T.Load(g - down), below = own + T.Load(g + down);
                T.Store(result, Moved(u, down, left, right, above, below));
                if (color)
                {
                    T.Store(result + plane, Moved(u + plane, down, left, right, above, below));
                    T.Store(result + (2 * plane), Moved(u + (2 * plane), down, left, right, above, below));
                }
            }
        }

        [MethodImpl(Jit.Hot | MethodImplOptions.NoInlining)]
        private static void AcrossSlices<T>(float* u, float* g, float* result, int width, Block shape)
            where T : struct, IVector<T>
        {
            nint slice = shape.SliceStride, plane = shape.ChannelStride, planes = plane * shape.Channels;
            for (nint x = 0; x < width; x += T.Count)
            {
                T own = T.Load(g + x), behind = own + T.Load(g + x - slice), ahead = own + T.Load(g + x + slice);
                for (nint p = x; p < planes; p += plane)
                {
                    T centre = T.Load(u + p);
                    T flow = T.MultiplyAdd(T.Load(u + p - slice) - centre, behind, (T.Load(u + p + slice) - centre) * ahead);
                    T.Store(result + p, T.Load(result + p) + flow);
                }
            }
        }

        /// <summary>u(p) + Σ link·(u(q) − u(p)) over the four neighbours in the plane.</summary>
        [MethodImpl(Jit.Inline)]
        private static T Moved<T>(float* u, nint down, T left, T right, T above, T below)
            where T : struct, IVector<T>
        {
            T centre = T.Load(u);
            T flow = T.MultiplyAdd(centre - T.Load(u - 1), left, (centre - T.Load(u + 1)) * right);
            flow = T.MultiplyAdd(centre - T.Load(u - down), above, T.MultiplyAdd(centre - T.Load(u + down), below, flow));
            return centre - flow;
        }
    }
}
