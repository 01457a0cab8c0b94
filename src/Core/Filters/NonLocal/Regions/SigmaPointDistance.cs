namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// d = |Ψp − Ψq|², where Ψ is the mean and ±√14 times each column of the covariance's Cholesky factor. That is the
/// squared distance between the vectors v = (mean, √28·factor), and so the dot product (vp, |vp|², 1)·(−2vq, 1, |vq|²).
/// </summary>
internal readonly struct SigmaPointDistance : IRegionDistance
{
    private const int Coordinates = PatchStatistics.Length + 2;

    public static double DefaultBandwidth => 0.14;

    /// <summary>The authors divide by the image's size. A fixed 512 makes the result independent of it.</summary>
    public static float PositionScale => 1f / 512;

    public static int Length => Coordinates + 2;

    [MethodImpl(Jit.Hot)]
    public static void Describe<T>(VectorList<T> statistics, T x, T y, VectorList<T> asCentre, VectorList<T> asNeighbour)
        where T : struct, IVector<T>
    {
        Triangles.Cholesky(statistics.From(RegionFeatures.Count), PatchStatistics.Order, PatchStatistics.Ridge);
        T squared = T.Of(0), spread = T.Of(MathF.Sqrt(4 * PatchStatistics.Order));
        for (int i = 0; i < Coordinates; i++)
        {
            T value = i < RegionFeatures.Count ? statistics[i]
                : i < PatchStatistics.Length ? statistics[i] * spread
                : (i == PatchStatistics.Length ? x : y) * T.Of(PositionScale);
            squared = T.MultiplyAdd(value, value, squared);
            asCentre[i] = value;
            asNeighbour[i] = value * T.Of(-2);
        }

        asCentre[Coordinates] = asNeighbour[Coordinates + 1] = squared;
        asCentre[Coordinates + 1] = asNeighbour[Coordinates] = T.Of(1);
    }

    [MethodImpl(Jit.Inline)]
    public static void Compare<T>(in RegionPairs<T> pairs)
        where T : struct, IVector<T> => RegionPairs.DotProducts(pairs, Length);
}
