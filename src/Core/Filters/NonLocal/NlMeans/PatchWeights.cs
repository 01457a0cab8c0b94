namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>The whole vectors that cover a range of columns.</summary>
internal readonly record struct Stretch(int Start, int Length)
{
    [MethodImpl(Jit.Inline)]
    public static Stretch Covering<T>(int from, int to)
        where T : struct, IVector<T> => new(from & -T.Count, ((to + T.Count - 1) & -T.Count) - (from & -T.Count));
}

/// <summary>
/// The weights of <see cref="NlMeansPass"/> on every other row, for a group of offsets that go down a tile together. A patch of
/// radius r has r pairs of rows and one more row. Each step measures two new rows, and finds the rest among the pairs it has
/// kept.
/// </summary>
internal sealed unsafe class PatchWeights
{
    /// <summary>The most offsets in a group. It is a whole row of the usual window; more are no faster.</summary>
    public const int MaxGroup = 15;

    /// <summary>Lower levels count as this one. Only patches that are all but equal are averaged under it.</summary>
    public const float LeastLevel = 1e-4f;

    /// <summary>
    /// Each offset owns these rows: two of weights, the patch's last row, and from there on the pairs before it.
    /// </summary>
    private const int LastRow = 2, FirstPair = 3;

    /// <summary>The rows that the offsets share: the sums down the patch's columns, and the similarities.</summary>
    private const int Columns = 0, Similarities = 1;

    /// <summary>How far beyond its stretch a sum along a row reads. What lies there reaches no weight that is used.</summary>
    private const int Overrun = 2 * Cpu.MaxLanes;

    private readonly Block _guide, _slopes, _own, _shared;
    private readonly Extent _patch;
    private readonly float _intercept, _slope;
    private readonly int _keptPairs;

    /// <param name="levels">Holds the level of the noise before each <see cref="Begin"/>, and is overwritten by it.</param>
    public PatchWeights(NlMeansPass pass, Block guide, Block levels, int width, Scratch scratch)
    {
        (_guide, _slopes, _patch) = (guide, levels, Extent.Radius(pass.PatchRadius, guide.Halo.Z > 0));
        _keptPairs = Math.Max(0, _patch.Y - 1);
        var margin = new Extent(guide.Halo.X + Overrun, 0, 0);
        _own = new Block(scratch, MaxGroup, new(width, FirstPair + Math.Max(1, _keptPairs), 1), margin);
        _shared = new Block(scratch, 1, new(width, 2, 1), margin);

        // (Cutoff − d) / (Cutoff − Plateau) = intercept + slope·(the sum over the patch) / level
        _intercept = (float)(pass.Cutoff / (pass.Cutoff - pass.Plateau));
        _slope = (float)(-1 / (_patch.Window.Count * (pass.Cutoff - pass.Plateau)));
    }

    /// <summary>How far apart the rows of two neighbouring offsets lie.</summary>
    public int OffsetStride => _own.ChannelStride;

    /// <summary>How many steps come before the first whose patches are whole.</summary>
    public int RunUp => _patch.Y;

    /// <summary>Call it once for each tile.</summary>
    public void Begin() => Rows.Map(_slopes.Plane(0), new SlopeAt(_slope), _slopes.Plane(0));

    /// <summary>The first offset's weights from a step, which last until the next but one.</summary>
    [MethodImpl(Jit.Inline)]
    public float* Of(int step, int x, int length) => _own.Address(x, step & 1, 0, length);

    /// <summary>
    /// Weighs columns <paramref name="from"/> to <paramref name="to"/> of a row for k, k + (1, 0, 0), and so on.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Step<T, TChannels>(Extent k, int count, int from, int to, int y, int z, int step)
        where T : struct, IVector<T>
        where TChannels : struct, IConstant
    {
        // The usual windows of a flat picture get loops of their own, with no branches.
        switch (_patch.Z == 0 ? _patch.X : 0)
        {
            case 1: Step<T, TChannels, Constant.One>(k, count, from, to, y, z, step); break;
            case 2: Step<T, TChannels, Constant.Two>(k, count, from, to, y, z, step); break;
            case 3: Step<T, TChannels, Constant.Three>(k, count, from, to, y, z, step); break;
            default: Step<T, TChannels, Constant.Many>(k, count, from, to, y, z, step); break;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Step<T, TChannels, TRadius>(Extent k, int count, int from, int to, int y, int z, int step)
        where T : struct, IVector<T>
        where TChannels : struct, IConstant
        where TRadius : struct, IConstant
    {
        // Each stage covers what the next one reads.
        Stretch weights = Stretch.Covering<T>(from, to), similarities = Stretch.Covering<T>(from - 1, to + 1);
        Stretch columns = Stretch.Covering<T>(from - 1 - _patch.X, to + 1 + _patch.X);
        for (int i = 0; i < count; i++, k = k with { X = k.X + 1 })
        {
            SumColumns<T, TChannels, TRadius>(k, i, columns, y + _patch.Y - 1, z, step);
            if (step >= RunUp)
            {
                Compare<T, TRadius>(similarities, y, z);
                Weigh<T>(k, Of(step, weights.Start, weights.Length) + (i * OffsetStride), weights);
            }
        }
    }

    /// <summary>Measures rows y and y + 1. The first completes a pair, and the second is the patch's new last row.</summary>
    [MethodImpl(Jit.Hot)]
    private void SumColumns<T, TChannels, TRadius>(Extent k, int offset, Stretch run, int y, int z, int step)
        where T : struct, IVector<T>
        where TRadius : struct, IConstant
        where TChannels : struct, IConstant
    {
        nint plane = _guide.ChannelStride, row = _guide.RowStride, slice = _guide.SliceStride, ownRow = _own.RowStride;
        nint length = run.Length, kept = _keptPairs, slices = 2 * _patch.Z;
        int window = (int)((slices * slice) + row + length);
        float* p = _guide.Address(run.Start, y, z - _patch.Z, window);
        float* q = _guide.Address(run.Start + k.X, y + k.Y, z + k.Z - _patch.Z, window);
        float* last = _own.Address(run.Start, LastRow, 0, (int)((Math.Max(1, kept) * ownRow) + length)) + (offset * OffsetStride);
        float* oldest = last + ((1 + (kept > 1 ? step % kept : 0)) * ownRow);
        float* columns = _shared.Address(run.Start, Columns, 0, run.Length);
        float* end = columns + length;
        for (; columns < end; columns += T.Count, p += T.Count, q += T.Count, last += T.Count, oldest += T.Count)
        {
            T upper = PixelVector<T, TChannels>.SquaredDistance(p, q, plane);
            T lower = PixelVector<T, TChannels>.SquaredDistance(p + row, q + row, plane);
            for (nint further = slices * slice; TRadius.Value > 3 && further > 0; further -= slice)
            {
                upper += PixelVector<T, TChannels>.SquaredDistance(p + further, q + further, plane);
                lower += PixelVector<T, TChannels>.SquaredDistance(p + further + row, q + further + row, plane);
            }

            T pair = T.Load(last) + upper, sum = pair + lower;
            sum = TRadius.Value is 2 or 3 ? sum + T.Load(last + ownRow) : sum;
            sum = TRadius.Value is 3 ? sum + T.Load(last + (2 * ownRow)) : sum;
            for (nint older = kept * ownRow; TRadius.Value > 3 && older > 0; older -= ownRow)
            {
                sum += T.Load(last + older);
            }

            T.Store(columns, sum);
            T.Store(oldest, pair);
            T.Store(last, lower);
        }
    }

    /// <summary>s = clamp(intercept + slope·(the sum of the patch's columns), 0, 1)².</summary>
    [MethodImpl(Jit.Hot)]
    private void Compare<T, TRadius>(Stretch run, int y, int z)
        where T : struct, IVector<T>
        where TRadius : struct, IConstant
    {
        nint radius = _patch.X, length = run.Length;
        float* columns = _shared.Address(run.Start - Overrun, Columns, 0, run.Length + (2 * Overrun)) + Overrun;
        float* slopes = _slopes.Address(run.Start, y, z, run.Length);
        float* similarities = _shared.Address(run.Start, Similarities, 0, run.Length);
        T intercept = T.Of(_intercept), zero = T.Of(0), one = T.Of(1);
        for (nint x = 0; x < length; x += T.Count)
        {
            T distance = TRadius.Value > 3 ? Lanes.Sum<T, Constant.One>(columns + x) : Lanes.Sum<T, TRadius>(columns + x);
            for (nint further = 2; TRadius.Value > 3 && further <= radius; further++)
            {
                distance += T.Load(columns + x - further) + T.Load(columns + x + further);
            }

            T ramp = T.Min(T.Max(T.MultiplyAdd(distance, T.Load(slopes + x), intercept), zero), one);
            T.Store(similarities + x, ramp * ramp);
        }
    }

    /// <summary>w = (the mean of three similarities) / (1 + |k|² / Falloff²).</summary>
    [MethodImpl(Jit.Hot)]
    private void Weigh<T>(Extent k, float* weights, Stretch run)
        where T : struct, IVector<T>
    {
        const float Square = (float)(NlMeansPass.Falloff * NlMeansPass.Falloff);
        float* similarities = _shared.Address(run.Start - Overrun, Similarities, 0, run.Length + (2 * Overrun)) + Overrun;
        T factor = T.Of(Square / (3 * (Square + (k.X * k.X) + (k.Y * k.Y) + (k.Z * k.Z))));
        for (nint x = 0, length = run.Length; x < length; x += T.Count)
        {
            T.Store(weights + x, Lanes.Sum<T, Constant.One>(similarities + x) * factor);
        }
    }

    private readonly struct SlopeAt(float slope) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T level, T b, T c)
            where T : struct, IVector<T> => T.Of(slope) / T.Max(level, T.Of(LeastLevel));
    }
}
