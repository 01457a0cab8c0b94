namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// The search of non-local means. Only half the offsets are visited, since the weight of p for p + k is also that of p + k for p.
/// A few offsets of one row of the window sweep down the tile together, so that the sums are read and written once for all of
/// them.
/// </summary>
/// <param name="sums">Receives Σ w·(f(q) − f(p)) for each channel, and Σ w in a last plane.</param>
internal sealed unsafe class PatchSearch(
    Extent search, PatchWeights weights, Block samples, Block sums, CancellationToken cancellation)
    : IVectorKernel
{
    private Extent _size;
    private int _firstRow;

    /// <summary>How far beyond a region the guide must be valid.</summary>
    public static Extent Reach(NlMeansPass pass, bool volume) =>
        Extent.Radius(pass.SearchRadius + pass.PatchRadius, volume) + new Extent(1, 1, 0);

    /// <param name="region">In the whole picture, whose even rows are the ones that are weighed.</param>
    public void Accumulate(Tile region)
    {
        (_size, _firstRow) = (region.Size, region.Y);
        weights.Begin();
        Cpu.Run(this);
    }

    [MethodImpl(Jit.Hot)]
    public void Run<T>()
        where T : struct, IVector<T>
    {
        for (int dz = 0; dz <= search.Z; dz++)
        {
            for (int dy = dz == 0 ? 0 : -search.Y; dy <= search.Y; dy++)
            {
                for (int dx = dz == 0 && dy == 0 ? 1 : -search.X, count; dx <= search.X; dx += count)
                {
                    // What is left of the window's row is cut into groups of nearly one size.
                    cancellation.ThrowIfCancellationRequested();
                    int left = search.X - dx + 1, groups = ((left - 1) / PatchWeights.MaxGroup) + 1;
                    count = ((left - 1) / groups) + 1;
                    if (samples.Channels == 1)
                    {
                        Sweep<T, Constant.One>(new(dx, dy, dz), count);
                    }
                    else
                    {
                        Sweep<T, Constant.Three>(new(dx, dy, dz), count);
                    }
                }
            }
        }
    }

    /// <summary>Handles the offsets k, k + (1, 0, 0), … for every pair of pixels with an end inside the region.</summary>
    [MethodImpl(Jit.Hot)]
    private void Sweep<T, TChannels>(Extent k, int count)
        where T : struct, IVector<T>
        where TChannels : struct, IConstant
    {
        (int from, int to) = (Math.Min(0, -(k.X + count - 1)), _size.X + Math.Max(0, -k.X));
        (int top, int bottom) = (Math.Min(0, -k.Y), _size.Y + Math.Max(0, -k.Y));
        int first = top - ((_firstRow + top) & 1) - (2 * weights.RunUp);
        for (int z = -k.Z; z < _size.Z; z++)
        {
            for (int y = first, step = 0; y <= bottom; y += 2, step++)
            {
                weights.Step<T, TChannels>(k, count, from, to, y, z, step);
                GatherBothWays<T, TChannels, Constant.Two>(k, count, y - 1, z, step);
                GatherBothWays<T, TChannels, Constant.One>(k, count, y, z, step);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void GatherBothWays<T, TChannels, TSteps>(Extent k, int count, int y, int z, int step)
        where T : struct, IVector<T>
        where TChannels : struct, IConstant
        where TSteps : struct, IConstant
    {
        if ((uint)y < (uint)_size.Y && z >= 0)
        {
            Gather<T, TChannels, TSteps>(k, count, y, z, step, direction: 1);
        }

        if ((uint)(y + k.Y) < (uint)_size.Y && z + k.Z < _size.Z)
        {
            Gather<T, TChannels, TSteps>(k, count, y + k.Y, z + k.Z, step, direction: -1);
        }
    }

    /// <summary>
    /// Adds to a row of sums its partners at +k or at −k. A pair's weight is stored at the pixel that +k starts from. It is the
    /// mean over <typeparamref name="TSteps"/> steps: this one, and for an odd row the one before.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void Gather<T, TChannels, TSteps>(Extent k, int count, int y, int z, int step, int direction)
        where T : struct, IVector<T>
        where TChannels : struct, IConstant
        where TSteps : struct, IConstant
    {
        // Going backwards, each further offset lies one column further left, and so does its weight.
        int width = Stretch.Covering<T>(0, _size.X).Length, back = direction < 0 ? count - 1 : 0;
        int firstWeight = direction < 0 ? -k.X - back : 0;
        float* own = samples.Address(0, y, z, width);
        float* partners =
            samples.Address((direction * k.X) - back, y + (direction * k.Y), z + (direction * k.Z), width + count) + back;
        float* newer = weights.Of(step, firstWeight, width + back) + back, target = sums.Address(0, y, z, width);
        nint toOlder = (nint)(weights.Of(step - 1, firstWeight, width + back) + back - newer);
        nint plane = samples.ChannelStride, sumPlane = sums.ChannelStride, nextPartner = direction;
        nint nextWeight = weights.OffsetStride + Math.Min(direction, 0);
        T share = T.Of(1f / TSteps.Value);
        for (nint x = 0; x < width; x += T.Count)
        {
            PixelVector<T, TChannels> centre = new(own + x, plane);
            T first = T.Of(0), second = first, third = first, total = first;
            float* q = partners + x, w = newer + x;
            for (int i = count; i > 0; i--, q += nextPartner, w += nextWeight)
            {
                T weight = TSteps.Value == 1 ? T.Load(w) : T.Load(w) + T.Load(w + toOlder);
                total += weight;
                first = T.MultiplyAdd(weight, T.Load(q) - centre.First, first);
                if (TChannels.Value == 3)
                {
                    second = T.MultiplyAdd(weight, T.Load(q + plane) - centre.Second, second);
                    third = T.MultiplyAdd(weight, T.Load(q + plane + plane) - centre.Third, third);
                }
            }

            float* sum = target + x;
            AddTo(sum, first, share);
            if (TChannels.Value == 3)
            {
                AddTo(sum + sumPlane, second, share);
                AddTo(sum + (2 * sumPlane), third, share);
            }

            AddTo(sum + (TChannels.Value * sumPlane), total, share);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void AddTo<T>(float* sum, T value, T share)
        where T : struct, IVector<T> => T.Store(sum, T.MultiplyAdd(value, share, T.Load(sum)));
}
