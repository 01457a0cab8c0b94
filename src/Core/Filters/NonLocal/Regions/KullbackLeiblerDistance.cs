namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// d = ½·[tr(Q·Cp) + δᵀQδ − 7 + ln det Cq − ln det Cp], with Q = Cq⁻¹ and δ = μp − μq. It is the dot product of
/// (Cp + μp·μpᵀ, μp, 1, −ln det Cp) and ½·(Q, −2Q·μq, μqᵀQ·μq + ln det Cq − 7, 1). Terms that hold only x and y are the
/// same for every centre, so they join the constant, and 32 of the 37 remain.
/// </summary>
internal readonly unsafe struct KullbackLeiblerDistance : IRegionDistance
{
    private const int Features = RegionFeatures.Count, Order = PatchStatistics.Order;

    /// <summary>The entries of the triangle that have an image feature as their column.</summary>
    private const int Moments = (Features * (Features + 1) / 2) + (2 * Features);

    public static double DefaultBandwidth => 0.4;

    public static float PositionScale => 1;

    public static int Length => Moments + Features + 2;

    [MethodImpl(Jit.Hot)]
    public static void Describe<T>(VectorList<T> statistics, T x, T y, VectorList<T> asCentre, VectorList<T> asNeighbour)
        where T : struct, IVector<T>
    {
        VectorList<T> mean = statistics, matrix = statistics.From(Features);
        for (int row = 0, entry = 0; row < Order; row++)
        {
            for (int column = 0; column <= Math.Min(row, Features - 1); column++)
            {
                asCentre[entry++] =
                    row < Features ? T.MultiplyAdd(mean[row], mean[column], matrix[row, column]) : matrix[row, column];
            }
        }

        T spread = matrix[Features, Features];
        Triangles.Cholesky(matrix, Order, PatchStatistics.Ridge);
        T halfLog = HalfLogDeterminant(matrix, asCentre.From(Length - 1));
        Triangles.InvertFromFactor(matrix, Order);
        T constant = (spread * (matrix[Features, Features] + matrix[Features + 1, Features + 1])) - T.Of(Order);
        constant += WriteInverse(matrix, mean, asCentre, asNeighbour);

        asCentre[Length - 2] = T.Of(1);
        asNeighbour[Length - 2] = T.MultiplyAdd(constant, T.Of(0.5f), halfLog);
        asNeighbour[Length - 1] = T.Of(-1);
    }

    [MethodImpl(Jit.Inline)]
    public static void Compare<T>(in RegionPairs<T> pairs)
        where T : struct, IVector<T> => RegionPairs.DotProducts(pairs, Length);

    /// <summary>Writes the terms in Q and in the means, and returns μᵀQμ.</summary>
    [MethodImpl(Jit.Hot)]
    private static T WriteInverse<T>(
        VectorList<T> inverse, VectorList<T> mean, VectorList<T> asCentre, VectorList<T> asNeighbour)
        where T : struct, IVector<T>
    {
        for (int row = 0, entry = 0; row < Order; row++)
        {
            for (int column = 0; column <= Math.Min(row, Features - 1); column++)
            {
                // An entry off the diagonal stands for its mirror image too.
                asNeighbour[entry++] = inverse[row, column] * T.Of(row == column ? 0.5f : 1);
            }
        }

        T quadratic = T.Of(0);
        for (int row = 0; row < Features; row++)
        {
            T sum = T.Of(0);
            for (int column = 0; column < Features; column++)
            {
                sum = T.MultiplyAdd(inverse[Math.Max(row, column), Math.Min(row, column)], mean[column], sum);
            }

            asCentre[Moments + row] = mean[row];
            asNeighbour[Moments + row] = T.Of(0) - sum;
            quadratic = T.MultiplyAdd(sum, mean[row], quadratic);
        }

        return quadratic;
    }

    /// <summary>½·ln det C from its Cholesky factor. It is also left in the first entry of <paramref name="target"/>.</summary>
    [MethodImpl(Jit.Hot)]
    private static T HalfLogDeterminant<T>(VectorList<T> factor, VectorList<T> target)
        where T : struct, IVector<T>
    {
        T product = factor[0, 0];
        for (int i = 1; i < Order; i++)
        {
            product *= factor[i, i];
        }

        target[0] = product;
        for (int lane = 0; lane < T.Count; lane++)
        {
            target.Start[lane] = MathF.Log(target.Start[lane]);
        }

        return target[0];
    }
}
