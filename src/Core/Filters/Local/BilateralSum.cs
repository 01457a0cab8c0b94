namespace EdgeSmoothing.Filters.Local;

/// <param name="Exponent">The spatial weight as a power of two, so that one exponential gives both weights.</param>
internal readonly record struct BilateralTap(int Offset, float Exponent);

/// <summary>
/// The change Σ w·(f(q) − f(p)) / Σ w over a region, with w = 2^(factor·d² + the tap's exponent). Without a guide, d² is the mean
/// over the channels of the squared difference. With one, d is the sum of the guide's absolute differences, as in OpenCV.
/// </summary>
/// <param name="guides">It has the shape of the samples, so a tap's offset serves both.</param>
internal readonly unsafe struct BilateralSum(
    Block samples, Block? guides, Block changes, Tile region, BilateralTap[] taps, float factor, CancellationToken cancellation)
    : IVectorKernel
{
    [MethodImpl(Jit.Hot)]
    public void Run<T>()
        where T : struct, IVector<T>
    {
        if (samples.Channels == 1)
        {
            Run<T, Constant.One>();
        }
        else
        {
            Run<T, Constant.Three>();
        }
    }

    [MethodImpl(Jit.Inline)]
    private static T Distance<T, TGuide>(float* other, nint plane, T first, T second, T third)
        where T : struct, IVector<T>
        where TGuide : struct, IConstant => TGuide.Value == 1
        ? T.Load(other) - first
        : T.Abs(T.Load(other) - first) + T.Abs(T.Load(other + plane) - second) + T.Abs(T.Load(other + plane + plane) - third);

    [MethodImpl(Jit.Hot)]
    private void Run<T, TChannels>()
        where T : struct, IVector<T>
        where TChannels : struct, IConstant
    {
        float* source = samples.Corner(region, samples.Halo), target = changes.Corner(region);
        float* guide = (guides ?? samples).Corner(region, samples.Halo);
        for (int row = 0; row < region.Height * region.Depth; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            nint start = samples.RowStart(region, row);
            float* to = target + changes.RowStart(region, row);
            switch (guides?.Channels)
            {
                case null: Row<T, TChannels, Constant.Zero>(source + start, guide + start, to); break;
                case 1: Row<T, TChannels, Constant.One>(source + start, guide + start, to); break;
                default: Row<T, TChannels, Constant.Three>(source + start, guide + start, to); break;
            }
        }
    }

    [MethodImpl(Jit.Hot | MethodImplOptions.NoInlining)]
    private void Row<T, TChannels, TGuide>(float* from, float* guide, float* to)
        where T : struct, IVector<T>
        where TChannels : struct, IConstant
        where TGuide : struct, IConstant
    {
        nint plane = samples.ChannelStride, toPlane = changes.ChannelStride;
        T scale = T.Of(TGuide.Value == 0 ? factor / TChannels.Value : factor);
        for (float* last = from + region.Width; from < last; from += T.Count, guide += T.Count, to += T.Count)
        {
            PixelVector<T, TChannels> own = new(from, plane);
            PixelVector<T, TGuide> centre = new(guide, plane);
            T sumRed = default, sumGreen = default, sumBlue = default, total = T.Of(1);
            foreach (BilateralTap tap in taps)
            {
                float* other = from + tap.Offset;
                T red = T.Load(other) - own.First;
                T green = TChannels.Value == 3 ? T.Load(other + plane) - own.Second : default;
                T blue = TChannels.Value == 3 ? T.Load(other + plane + plane) - own.Third : default;
                T d = TGuide.Value == 0
                    ? red
                    : Distance<T, TGuide>(guide + tap.Offset, plane, centre.First, centre.Second, centre.Third);
                T square = TGuide.Value == 0 && TChannels.Value == 3
                    ? T.MultiplyAdd(red, red, T.MultiplyAdd(green, green, blue * blue))
                    : d * d;
                T weight = VectorMath.Exp2(T.MultiplyAdd(square, scale, T.Of(tap.Exponent)));
                total += weight;
                sumRed = T.MultiplyAdd(weight, red, sumRed);
                sumGreen = TChannels.Value == 3 ? T.MultiplyAdd(weight, green, sumGreen) : sumGreen;
                sumBlue = TChannels.Value == 3 ? T.MultiplyAdd(weight, blue, sumBlue) : sumBlue;
            }

            T.Store(to, sumRed / total);
            if (TChannels.Value == 3)
            {
                T.Store(to + toPlane, sumGreen / total);
                T.Store(to + (2 * toPlane), sumBlue / total);
            }
        }
    }
}
