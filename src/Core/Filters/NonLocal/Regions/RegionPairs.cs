namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>A vector of pixels in each of a few rows, and one row of their search windows.</summary>
/// <param name="Centres">The descriptors of the rows, one list after the other.</param>
/// <param name="Neighbours">The descriptors at the windows' left edge.</param>
/// <param name="Side">How many neighbours each centre has in the row.</param>
/// <param name="FirstRow">The first row of centres whose window holds the neighbours. Others need no distances.</param>
/// <param name="Distances">The result: entry Rows·i + row is the distance from that row's centres to neighbour i.</param>
/// <param name="Spare">Room for a descriptor for each neighbour.</param>
/// <remarks>All lists but the neighbours' have a stride of <see cref="Cpu.MaxLanes"/>.</remarks>
internal readonly record struct RegionPairs<T>(
    VectorList<T> Centres, VectorList<T> Neighbours, int Side, int FirstRow, int LastRow,
    VectorList<T> Distances, VectorList<T> Spare)
    where T : struct, IVector<T>;

internal static unsafe class RegionPairs
{
    public const int Rows = 4;

    /// <summary>
    /// Neighbours are taken this many at a time, so there must be room for <see cref="Columns"/> − 1 too many.
    /// </summary>
    public const int Columns = 3;

    /// <summary>
    /// For a distance that is the dot product of two descriptors. Twelve at once need only seven loads a step.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static void DotProducts<T>(in RegionPairs<T> pairs, int length)
        where T : struct, IVector<T>
    {
        nint step = pairs.Centres.Stride, row = length * step, row2 = 2 * row, row3 = 3 * row;
        nint neighbourStep = pairs.Neighbours.Stride;
        for (int i = 0; i < pairs.Side; i += Columns)
        {
            T a0 = T.Of(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0, c0 = a0, c1 = a0, c2 = a0, c3 = a0;
            float* centre = pairs.Centres.Start, neighbour = pairs.Neighbours.Start + i;
            for (float* end = centre + row; centre < end; centre += step, neighbour += neighbourStep)
            {
                T a = T.Load(neighbour), b = T.Load(neighbour + 1), c = T.Load(neighbour + 2);
                Add(T.Load(centre), a, b, c, ref a0, ref b0, ref c0);
                Add(T.Load(centre + row), a, b, c, ref a1, ref b1, ref c1);
                Add(T.Load(centre + row2), a, b, c, ref a2, ref b2, ref c2);
                Add(T.Load(centre + row3), a, b, c, ref a3, ref b3, ref c3);
            }

            Store(pairs.Distances.From(Rows * i), a0, a1, a2, a3);
            Store(pairs.Distances.From(Rows * (i + 1)), b0, b1, b2, b3);
            Store(pairs.Distances.From(Rows * (i + 2)), c0, c1, c2, c3);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Add<T>(T centre, T a, T b, T c, ref T withA, ref T withB, ref T withC)
        where T : struct, IVector<T>
    {
        withA = T.MultiplyAdd(centre, a, withA);
        withB = T.MultiplyAdd(centre, b, withB);
        withC = T.MultiplyAdd(centre, c, withC);
    }

    [MethodImpl(Jit.Inline)]
    private static void Store<T>(VectorList<T> list, T first, T second, T third, T fourth)
        where T : struct, IVector<T>
    {
        list[0] = first;
        list[1] = second;
        list[2] = third;
        list[3] = fourth;
    }
}
