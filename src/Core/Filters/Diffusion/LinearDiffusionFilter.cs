using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Diffusion;

/// <summary>The heat equation du/dt = Δu. At time T it has blurred the image with a Gaussian of sigma sqrt(2·T).</summary>
internal sealed record LinearDiffusionFilter : DiffusionFilter
{
    /// <summary>At the stable limit a chequerboard flips for ever. Up to half of it, no frequency changes its sign.</summary>
    private const double ShareOfStableStep = 0.5;

    public override bool FiltersVolumes => true;

    public override bool HasFixedWindow => !NeedsNoise;

    protected override bool NeedsNoise => Time is null;

    /// <summary>A linear filter does the same to weak noise as to strong.</summary>
    protected override bool FollowsMap => false;

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context)
    {
        double time = Time ?? (MeasureScale(input, noise, context) is { } scale ? VarianceOfBlur(scale.Length) / 2 : 0);
        double step = ShareOfStableStep * (input.IsVolume ? StableVolumeStep : StableStep);
        return Evolve(input, context, time, step, reach: 1, (_, tau) => new Step(tau, (float)Math.Pow(context.SliceGap, -2)));
    }

    /// <summary>Sampled on pixels, a narrow Gaussian spreads much less than its sigma says.</summary>
    private static double VarianceOfBlur(double sigma) =>
        new GaussianKernel(sigma).Taps.ToArray().Select((tap, k) => 2.0 * tap * k * k).Sum();

    /// <param name="across">The weight of the second difference across slices: one over their squared distance.</param>
    private sealed class Step(float tau, float across) : IDiffusionStep
    {
        public void Advance(Block now, Block next, Tile region) =>
            Cpu.Run(new Laplacian(now, next, region.InWholeVectors(), tau, across));
    }

    private readonly unsafe struct Laplacian(Block now, Block next, Tile region, float tau, float across) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            bool volume = now.Halo.Z > 0;
            float* source = now.Corner(region, Extent.Radius(1, volume)), target = next.Corner(region);
            nint down = now.RowStride, ahead = now.SliceStride, width = region.Width;
            T step = T.Of(tau), minusTwo = T.Of(-2), weight = T.Of(across);
            for (int channel = 0; channel < now.Channels; channel++)
            {
                for (int row = 0; row < region.Depth * region.Height; row++)
                {
                    nint start = (channel * now.ChannelStride) + now.RowStart(region, row);
                    float* result = target + start;
                    for (float* u = source + start, end = u + width; u < end; u += T.Count, result += T.Count)
                    {
                        T centre = T.Load(u);
                        T flow = T.MultiplyAdd(centre, minusTwo, T.Load(u - 1) + T.Load(u + 1))
                            + T.MultiplyAdd(centre, minusTwo, T.Load(u - down) + T.Load(u + down));
                        if (volume)
                        {
                            flow += weight * T.MultiplyAdd(centre, minusTwo, T.Load(u - ahead) + T.Load(u + ahead));
                        }

                        T.Store(result, T.MultiplyAdd(flow, step, centre));
                    }
                }
            }
        }
    }
}
