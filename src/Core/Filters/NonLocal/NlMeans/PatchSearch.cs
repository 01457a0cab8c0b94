namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// The inner loops of non-local means. Only half the offsets are visited, since the weight of p for p + k is also that
/// of p + k for p. A few offsets of one row of the window sweep down the tile together, each with running column sums,
/// so that their state stays in the first-level cache and the sums are read and written once for all of them.
/// </summary>
internal sealed unsafe class PatchSearch : IVectorKernel
{
    /// <summary>Lower levels count as this one. Only patches that are all but equal are averaged under it.</summary>
    public const float LeastLevel = 1e-4f;

    private const int MaxGroup = 11;

    // Each offset of a group owns four rows of state.
    private const int Columns = 0, Earlier = 1, Weights = 3, StateRows = 4;

    /// <summary>
    /// How far beyond its stretch <see cref="WeighRow"/> reads. What lies there reaches no weight that is used.
    /// </summary>
    private const int Overrun = 2 * Cpu.MaxLanes;

    private readonly Block _guide;
    private readonly Block _samples;
    private readonly Block _slopes;
    private readonly Block _sums;
    private readonly Block _state;
    private readonly Extent _patch;
    private readonly Extent _search;
    private readonly float _intercept;
    private readonly float _slope;
    private readonly float _cutoff;
    private readonly float[] _falloff = new float[MaxGroup];
    private readonly CancellationToken _cancellation;
    private Action<int, Stretch, int, int>? _weighRow;
    private float _cap;
    private Extent _size;

    /// <param name="levels">Holds the level of the noise before each search, and is overwritten by it.</param>
    /// <param name="sums">Receives Σ w·(f(q) − f(p)) for each channel, and Σ w in a last plane.</param>
    public PatchSearch(
        NlMeansPass pass, Block guide, Block samples, Block levels, Block sums, int width, Scratch scratch,
        CancellationToken cancellation)
    {
        (_guide, _samples, _slopes, _sums, _cancellation) = (guide, samples, levels, sums, cancellation);
        bool volume = guide.Halo.Z > 0;
        _patch = Extent.Radius(pass.PatchRadius, volume);
        _search = Extent.Radius(pass.SearchRadius, volume);
        _state = new Block(scratch, MaxGroup, new(width, StateRows, 1), new(Reach(pass, volume).X + Overrun, 0, 0));

        double patchSize = _patch.Window.Count;
        _intercept = (float)(pass.Cutoff / (pass.Cutoff - pass.Plateau));
        _slope = (float)(-1 / (patchSize * (pass.Cutoff - pass.Plateau)));
        _cutoff = (float)(pass.Cutoff * patchSize);
    }

    /// <summary>How far beyond a region the guide must be valid.</summary>
    public static Extent Reach(NlMeansPass pass, bool volume) =>
        Extent.Radius(pass.SearchRadius + pass.PatchRadius, volume) + new Extent(1, 1, 0);

    /// <param name="highest">An upper bound of the levels.</param>
    public void Accumulate(Extent size, float highest)
    {
        // One term this large already makes the weight 0. Capping terms there changes no weight, and keeps a strong
        // edge from leaving rounding errors behind in the running sums.
        (_size, _cap) = (size, 1.01f * _cutoff * Math.Max(highest, LeastLevel));
        Rows.Map(_slopes.Plane(0), new SlopeAt(_slope), _slopes.Plane(0));
        Cpu.Run(this);
    }

    public void Run<T>()
        where T : struct, IVector<T>
    {
        for (int dz = 0; dz <= _search.Z; dz++)
        {
            for (int dy = dz == 0 ? 0 : -_search.Y; dy <= _search.Y; dy++)
            {
                for (int dx = dz == 0 && dy == 0 ? 1 : -_search.X, count; dx <= _search.X; dx += count)
                {
                    _cancellation.ThrowIfCancellationRequested();
                    int left = _search.X - dx + 1, groups = (left + MaxGroup - 1) / MaxGroup;
                    count = (left + groups - 1) / groups;
                    if (_guide.Channels == 1)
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
        for (int i = 0; i < count; i++)
        {
            double distance = ((k.X + i) * (k.X + i)) + (k.Y * k.Y) + (k.Z * k.Z);
            _falloff[i] = (float)(1 / (9 * (1 + (distance / (NlMeansPass.Falloff * NlMeansPass.Falloff)))));
        }

        // Each stage covers, in whole vectors, what the next one reads.
        int from = Math.Min(0, -(k.X + count - 1)), to = _size.X + Math.Max(0, -k.X);
        Stretch weights = Cover<T>(from, to), columns = Cover<T>(from - 1 - _patch.X, to + 1 + _patch.X);
        Action<int, Stretch, int, int> weighRow = _weighRow ??= _patch.X switch
        {
            1 => WeighRow<T, Constant.One>,
            2 => WeighRow<T, Constant.Two>,
            3 => WeighRow<T, Constant.Three>,
            _ => WeighRow<T, Constant.Many>,
        };
        int top = Math.Min(0, -k.Y), bottom = _size.Y + Math.Max(0, -k.Y);
        for (int z = -k.Z; z < _size.Z; z++)
        {
            for (int i = 0; i < count; i++)
            {
                _state.Row(i, columns.Start, Columns, 0, columns.Length).Clear();
            }

            // Row y enters the column sums. That completes the patches of row y − r, and the weights of the row above.
            int first = top - 1 - _patch.Y;
            for (int y = first; y <= bottom + _patch.Y; y++)
            {
                int leaving = y - (2 * _patch.Y) - 1, row = y - _patch.Y - 1;
                for (int dz = -_patch.Z; dz <= _patch.Z; dz++)
                {
                    SlideColumns<T, TChannels>(k, count, columns, y, leaving >= first ? leaving : y, z + dz);
                }

                if (row < top - 2)
                {
                    continue;
                }

                weighRow(count, weights, row + 1, z);
                if (row >= 0 && row < _size.Y && z >= 0)
                {
                    Gather<T, TChannels>(k, count, row, z, direction: 1);
                }

                if (row + k.Y >= 0 && row + k.Y < _size.Y && z + k.Z < _size.Z)
                {
                    Gather<T, TChannels>(k, count, row + k.Y, z + k.Z, direction: -1);
                }
            }
        }
    }

    /// <summary>
    /// Adds one row's squared differences to the column sums, and takes another's out unless it is the same row.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void SlideColumns<T, TChannels>(Extent k, int count, Stretch run, int entering, int leaving, int z)
        where T : struct, IVector<T>
        where TChannels : struct, IConstant
    {
        float* newP = _guide.Address(run.Start, entering, z, run.Length);
        float* oldP = _guide.Address(run.Start, leaving, z, run.Length);
        float* newQ = _guide.Address(run.Start + k.X, entering + k.Y, z + k.Z, run.Length + count);
        float* oldQ = _guide.Address(run.Start + k.X, leaving + k.Y, z + k.Z, run.Length + count);
        float* columns = _state.Address(run.Start, Columns, 0, run.Length);
        nint plane = _guide.ChannelStride, next = _state.ChannelStride, length = run.Length;
        T cap = T.Of(_cap), sign = T.Of(entering == leaving ? 0 : -1);
        for (nint x = 0; x < length; x += T.Count)
        {
            PixelVector<T, TChannels> enteringPixel = new(newP + x, plane), leavingPixel = new(oldP + x, plane);
            float* column = columns + x, q = newQ + x, r = oldQ + x;
            for (float* end = q + count; q < end; q++, r++, column += next)
            {
                T added = T.Min(enteringPixel.SquaredDistance(q, plane), cap);
                T removed = T.Min(leavingPixel.SquaredDistance(r, plane), cap);
                T.Store(column, T.Load(column) + T.MultiplyAdd(removed, sign, added));
            }
        }
    }

    /// <summary>
    /// Sums the columns across each patch, turns that distance into a similarity, and averages the similarities over 3×3:
    /// this row and the two before it, which take turns being replaced.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void WeighRow<T, TRadius>(int count, Stretch run, int y, int z)
        where T : struct, IVector<T>
        where TRadius : struct, IConstant
    {
        nint radius = _patch.X, next = _state.ChannelStride, length = run.Length;
        float* columns = _state.Address(run.Start - Overrun, Columns, 0, run.Length + (2 * Overrun)) + Overrun;
        float* slopes = _slopes.Address(run.Start - Cpu.MaxLanes, y, z, run.Length + Overrun) + Cpu.MaxLanes;
        int oldest = (y - 1) & 1;
        float* older = _state.Address(run.Start, Earlier + oldest, 0, run.Length);
        float* newer = _state.Address(run.Start, Earlier + 1 - oldest, 0, run.Length);
        float* weights = _state.Address(run.Start, Weights, 0, run.Length);
        T intercept = T.Of(_intercept), zero = T.Of(0), one = T.Of(1);
        for (int i = 0; i < count; i++, columns += next, older += next, newer += next, weights += next)
        {
            // The similarities run one vector ahead of the weights, so the first two rounds only fill the registers.
            T falloff = T.Of(_falloff[i]), earlier = zero, current = zero;
            T left = T.Load(columns - (2 * T.Count)), middle = T.Load(columns - T.Count);
            for (nint x = -2 * T.Count; x < length; x += T.Count)
            {
                float* at = columns + x + T.Count;
                T right = T.Load(at + T.Count), sum = middle + Lanes.BothSides<T, Constant.One>(left, middle, right, at);

                // Multiplying by one moves an addition to the multiply units, which would otherwise stand idle.
                sum = TRadius.Value < 2 ? sum
                    : T.MultiplyAdd(Lanes.BothSides<T, Constant.Two>(left, middle, right, at), one, sum);
                sum = TRadius.Value < 3 ? sum : T.MultiplyAdd(Lanes.BothSides<T, Constant.Three>(left, middle, right), one, sum);
                for (nint o = 4; TRadius.Value > 3 && o <= radius; o++)
                {
                    sum += T.Load(at - o) + T.Load(at + o);
                }

                T ramp = T.Min(T.Max(T.MultiplyAdd(sum, T.Load(slopes + x + T.Count), intercept), zero), one);
                T ahead = ramp * ramp;
                if (x >= 0)
                {
                    T across = (current + Lanes.BothSides<T, Constant.One>(earlier, current, ahead)) * falloff;
                    T.Store(weights + x, T.MultiplyAdd(T.Load(older + x), one, T.Load(newer + x)) + across);
                    T.Store(older + x, across);
                }

                left = middle;
                middle = right;
                earlier = current;
                current = ahead;
            }
        }
    }

    /// <summary>
    /// Adds to a row of sums its partners at +k or at −k. A pair's weight is stored at the pixel that +k starts from.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void Gather<T, TChannels>(Extent k, int count, int y, int z, int direction)
        where T : struct, IVector<T>
        where TChannels : struct, IConstant
    {
        int width = Cover<T>(0, _size.X).Length, back = direction < 0 ? count - 1 : 0;
        float* own = _samples.Address(0, y, z, width);
        float* partners =
            _samples.Address((direction * k.X) - back, y + (direction * k.Y), z + (direction * k.Z), width + count) + back;
        float* weights = _state.Address(direction < 0 ? -k.X - back : 0, Weights, 0, width + back) + back;
        float* sums = _sums.Address(0, y, z, width);
        nint plane = _samples.ChannelStride, sumPlane = _sums.ChannelStride, step = direction;
        nint next = _state.ChannelStride + Math.Min(direction, 0);
        for (nint x = 0; x < width; x += T.Count)
        {
            PixelVector<T, TChannels> centre = new(own + x, plane);
            T first = T.Of(0), second = first, third = first, total = first;
            float* q = partners + x, w = weights + x;
            for (int i = count; i > 0; i--, q += step, w += next)
            {
                T weight = T.Load(w);
                total += weight;
                first = T.MultiplyAdd(weight, T.Load(q) - centre.First, first);
                if (TChannels.Value == 3)
                {
                    second = T.MultiplyAdd(weight, T.Load(q + plane) - centre.Second, second);
                    third = T.MultiplyAdd(weight, T.Load(q + plane + plane) - centre.Third, third);
                }
            }

            float* sum = sums + x;
            T.Store(sum, T.Load(sum) + first);
            if (TChannels.Value == 3)
            {
                T.Store(sum += sumPlane, T.Load(sum) + second);
                T.Store(sum += sumPlane, T.Load(sum) + third);
            }

            T.Store(sum += sumPlane, T.Load(sum) + total);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static Stretch Cover<T>(int from, int to)
        where T : struct, IVector<T> => new(from & -T.Count, ((to + T.Count - 1) & -T.Count) - (from & -T.Count));

    private readonly record struct Stretch(int Start, int Length);

    private readonly struct SlopeAt(float slope) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T level, T b, T c)
            where T : struct, IVector<T> => T.Of(slope) / T.Max(level, T.Of(LeastLevel));
    }
}
