namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// Each window's exact median, found for a whole vector of pixels at once by halving a bracket whose ends are always
/// samples. Samples outside the frame are infinite, so no bracket ever counts them.
/// </summary>
internal sealed unsafe class MedianEstimator(Block samples, CancellationToken cancellation) : WindowEstimator(samples)
{
    private readonly CancellationToken _cancellation = cancellation;

    public override void Prepare(Tile region, Extent image) => FillOutside(region, image, float.PositiveInfinity);

    [MethodImpl(Jit.Hot)]
    public override void Estimate(SectorWindow window, Tile region, Block target)
    {
        for (int z = 0; z < region.Depth; z++)
        {
            for (int y = 0; y < region.Height; y++)
            {
                Cpu.Run(new Medians(this, window, target, y, z, region.Width));
            }
        }
    }

    private readonly struct Medians(MedianEstimator owner, SectorWindow window, Block target, int y, int z, int width)
        : IVectorKernel
    {
        /// <summary>
        /// √(π/2): how much more a median of Gaussian noise scatters than a mean. Of two samples it is the mean.
        /// </summary>
        private const float Inefficiency = 1.2533141f;

        /// <summary>Each round at least halves the bracket, so this many exhaust the range of floats.</summary>
        private const int MostRounds = 280;

        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            Block block = owner.Samples;
            float* samples = block.RowWithin(y, z, Cpu.Pad(width), block.Halo);
            float* row = target.Address(0, y, z, Cpu.Pad(width));
            float* deviations = row + (IciRule.DeviationPlane(target) * target.ChannelStride);
            T half = T.Of(0.5f);
            for (nint x = 0; x < width; x += T.Count)
            {
                owner._cancellation.ThrowIfCancellationRequested();
                T count = half;
                for (nint c = 0; c < block.Channels; c++)
                {
                    float* centre = samples + x + (c * block.ChannelStride);
                    count = Divide(centre, T.Of(float.MaxValue), out T high, out _);
                    Divide(centre, T.Of(float.MinValue), out _, out T low);
                    T middle = count * half;
                    for (int round = 0; round < MostRounds && AnyLane.IsLess(low, high); round++)
                    {
                        T cut = (low * half) + (high * half);
                        T atMost = Divide(centre, T.IfLess(cut, high, cut, low), out T below, out T above);
                        (low, high) = (T.IfLess(atMost, middle, above, low), T.IfLess(atMost, middle, high, below));
                    }

                    // If exactly half the samples are at most the lower median, the next one is the upper.
                    T upper = T.IfLess(middle, Divide(centre, low, out _, out T next), low, next);
                    T.Store(row + x + (c * target.ChannelStride), (low * half) + (upper * half));
                }

                T deviation = T.Load(deviations + x);
                T.Store(deviations + x, T.IfLess(T.Of(2), count, deviation * T.Of(Inefficiency), deviation));
            }
        }

        /// <summary>Counts the samples up to a cut, and finds the nearest on either side of it.</summary>
        [MethodImpl(Jit.Hot)]
        private T Divide<T>(float* centre, T cut, out T below, out T above)
            where T : struct, IVector<T>
        {
            Block block = owner.Samples;
            (Extent back, Extent ahead) = (window.Back, window.Ahead);
            T lowest = T.Of(float.NegativeInfinity), highest = T.Of(float.PositiveInfinity);
            T count = T.Of(0), under = lowest, over = highest;
            for (nint dz = -back.Z; dz <= ahead.Z; dz++)
            {
                for (nint dy = -back.Y; dy <= ahead.Y; dy++)
                {
                    float* line = centre + (dz * block.SliceStride) + (dy * block.RowStride);
                    for (float* sample = line - back.X, last = line + ahead.X; sample <= last; sample++)
                    {
                        T value = T.Load(sample);
                        count += T.IfLess(cut, value, T.Of(0), T.Of(1));
                        under = T.Max(under, T.IfLess(cut, value, lowest, value));
                        over = T.Min(over, T.IfLess(cut, value, value, highest));
                    }
                }
            }

            (below, above) = (under, over);
            return count;
        }
    }
}
