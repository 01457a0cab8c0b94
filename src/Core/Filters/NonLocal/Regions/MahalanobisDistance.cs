namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// d = δᵀ(Cp + Cq)⁻¹δ, with δ = μp − μq, which takes a factorisation for every pair. The features x and y have no δ
/// and the same variance s everywhere, so they are eliminated first: with u and v their summed covariances with the
/// image features, over √2s, what remains is the 5×5 matrix Cp + Cq − u·uᵀ − v·vᵀ.
/// </summary>
internal readonly unsafe struct MahalanobisDistance : IRegionDistance
{
    private const int Features = RegionFeatures.Count;

    /// <summary>Where the parts of a descriptor begin. The means come first.</summary>
    private const int Covariance = Features, WithX = Covariance + (Features * (Features + 1) / 2), WithY = WithX + Features;

    public static double DefaultBandwidth => 0.2;

    public static float PositionScale => 1;

    public static int Length => WithY + Features;

    [MethodImpl(Jit.Hot)]
    public static void Describe<T>(VectorList<T> statistics, T x, T y, VectorList<T> asCentre, VectorList<T> asNeighbour)
        where T : struct, IVector<T>
    {
        VectorList<T> matrix = statistics.From(Features);
        T scale = T.Of(1) / T.Sqrt(T.Of(2) * matrix[Features, Features]);
        for (int i = 0; i < Length; i++)
        {
            T value =
                i < WithX ? statistics[i] : scale * (i < WithY ? matrix[Features, i - WithX] : matrix[Features + 1, i - WithY]);
            asCentre[i] = value;

            // With the neighbour's mean negated, every number that a pair needs is a sum of the two descriptors.
            asNeighbour[i] = i < Features ? T.Of(0) - value : value;
        }
    }

    [MethodImpl(Jit.Hot)]
    public static void Compare<T>(in RegionPairs<T> pairs)
        where T : struct, IVector<T>
    {
        // Two stages, because the JIT stops inlining in a method as long as both together.
        VectorList<T> systems = pairs.Spare;
        for (int row = pairs.FirstRow; row <= pairs.LastRow; row++)
        {
            Assemble(pairs.Centres.From(row * Length).Start, pairs.Neighbours, pairs.Side, systems.Start);
            Solve<T>(systems.Start, pairs.Side, pairs.Distances.From(row).Start);
        }
    }

    /// <summary>Writes δ and the 5×5 matrix of each pair, one system after the other.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Assemble<T>(float* p, VectorList<T> neighbours, int count, float* system)
        where T : struct, IVector<T>
    {
        nint step = neighbours.Stride;
        for (float* q = neighbours.Start, end = q + count; q < end; q++, system += WithX * Cpu.MaxLanes)
        {
            T u0 = Sum<T>(p, q, step, WithX), v0 = Sum<T>(p, q, step, WithY);
            T u1 = Sum<T>(p, q, step, WithX + 1), v1 = Sum<T>(p, q, step, WithY + 1);
            T u2 = Sum<T>(p, q, step, WithX + 2), v2 = Sum<T>(p, q, step, WithY + 2);
            T u3 = Sum<T>(p, q, step, WithX + 3), v3 = Sum<T>(p, q, step, WithY + 3);
            T u4 = Sum<T>(p, q, step, WithX + 4), v4 = Sum<T>(p, q, step, WithY + 4);
            Put(system, 0, Sum<T>(p, q, step, 0));
            Put(system, 1, Sum<T>(p, q, step, 1));
            Put(system, 2, Sum<T>(p, q, step, 2));
            Put(system, 3, Sum<T>(p, q, step, 3));
            Put(system, 4, Sum<T>(p, q, step, 4));

            // Entry (i, j) of the packed triangle is (Cp + Cq)ᵢⱼ − uᵢ·uⱼ − vᵢ·vⱼ. It is written out to keep u and v in registers.
            Put(system, Covariance + 0, Sum<T>(p, q, step, Covariance + 0) - T.MultiplyAdd(u0, u0, v0 * v0));
            Put(system, Covariance + 1, Sum<T>(p, q, step, Covariance + 1) - T.MultiplyAdd(u1, u0, v1 * v0));
            Put(system, Covariance + 2, Sum<T>(p, q, step, Covariance + 2) - T.MultiplyAdd(u1, u1, v1 * v1));
            Put(system, Covariance + 3, Sum<T>(p, q, step, Covariance + 3) - T.MultiplyAdd(u2, u0, v2 * v0));
            Put(system, Covariance + 4, Sum<T>(p, q, step, Covariance + 4) - T.MultiplyAdd(u2, u1, v2 * v1));
            Put(system, Covariance + 5, Sum<T>(p, q, step, Covariance + 5) - T.MultiplyAdd(u2, u2, v2 * v2));
            Put(system, Covariance + 6, Sum<T>(p, q, step, Covariance + 6) - T.MultiplyAdd(u3, u0, v3 * v0));
            Put(system, Covariance + 7, Sum<T>(p, q, step, Covariance + 7) - T.MultiplyAdd(u3, u1, v3 * v1));
            Put(system, Covariance + 8, Sum<T>(p, q, step, Covariance + 8) - T.MultiplyAdd(u3, u2, v3 * v2));
            Put(system, Covariance + 9, Sum<T>(p, q, step, Covariance + 9) - T.MultiplyAdd(u3, u3, v3 * v3));
            Put(system, Covariance + 10, Sum<T>(p, q, step, Covariance + 10) - T.MultiplyAdd(u4, u0, v4 * v0));
            Put(system, Covariance + 11, Sum<T>(p, q, step, Covariance + 11) - T.MultiplyAdd(u4, u1, v4 * v1));
            Put(system, Covariance + 12, Sum<T>(p, q, step, Covariance + 12) - T.MultiplyAdd(u4, u2, v4 * v2));
            Put(system, Covariance + 13, Sum<T>(p, q, step, Covariance + 13) - T.MultiplyAdd(u4, u3, v4 * v3));
            Put(system, Covariance + 14, Sum<T>(p, q, step, Covariance + 14) - T.MultiplyAdd(u4, u4, v4 * v4));
        }
    }

    /// <summary>Gaussian elimination, one feature at a time. Each pivot adds its δ² over its variance to the distance.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Solve<T>(float* system, int count, float* distance)
        where T : struct, IVector<T>
    {
        for (int i = 0; i < count; i++, system += WithX * Cpu.MaxLanes, distance += RegionPairs.Rows * Cpu.MaxLanes)
        {
            float* m = system + (Covariance * Cpu.MaxLanes);
            T d0 = At<T>(system, 0), m10 = At<T>(m, 1), m20 = At<T>(m, 3), m30 = At<T>(m, 6), m40 = At<T>(m, 10);
            T inverse = T.Of(1) / At<T>(m, 0), e = d0 * inverse, sum = d0 * e;
            T f1 = m10 * inverse, f2 = m20 * inverse, f3 = m30 * inverse, f4 = m40 * inverse;
            T d1 = At<T>(system, 1) - (m10 * e), d2 = At<T>(system, 2) - (m20 * e);
            T d3 = At<T>(system, 3) - (m30 * e), d4 = At<T>(system, 4) - (m40 * e);
            T m11 = At<T>(m, 2) - (m10 * f1), m21 = At<T>(m, 4) - (m20 * f1), m22 = At<T>(m, 5) - (m20 * f2);
            T m31 = At<T>(m, 7) - (m30 * f1), m32 = At<T>(m, 8) - (m30 * f2), m33 = At<T>(m, 9) - (m30 * f3);
            T m41 = At<T>(m, 11) - (m40 * f1), m42 = At<T>(m, 12) - (m40 * f2);
            T m43 = At<T>(m, 13) - (m40 * f3), m44 = At<T>(m, 14) - (m40 * f4);

            inverse = T.Of(1) / m11;
            (e, f2, f3, f4) = (d1 * inverse, m21 * inverse, m31 * inverse, m41 * inverse);
            sum = T.MultiplyAdd(d1, e, sum);
            d2 -= m21 * e;
            d3 -= m31 * e;
            d4 -= m41 * e;
            m22 -= m21 * f2;
            m32 -= m31 * f2;
            m33 -= m31 * f3;
            m42 -= m41 * f2;
            m43 -= m41 * f3;
            m44 -= m41 * f4;

            inverse = T.Of(1) / m22;
            (e, f3, f4) = (d2 * inverse, m32 * inverse, m42 * inverse);
            sum = T.MultiplyAdd(d2, e, sum);
            d3 -= m32 * e;
            d4 -= m42 * e;
            m33 -= m32 * f3;
            m43 -= m42 * f3;
            m44 -= m42 * f4;

            inverse = T.Of(1) / m33;
            e = d3 * inverse;
            d4 -= m43 * e;
            m44 -= m43 * m43 * inverse;
            T.Store(distance, T.MultiplyAdd(d3, e, sum) + (d4 * d4 / m44));
        }
    }

    [MethodImpl(Jit.Inline)]
    private static T Sum<T>(float* p, float* q, nint step, int index)
        where T : struct, IVector<T> => T.Load(p + (index * Cpu.MaxLanes)) + T.Load(q + (index * step));

    [MethodImpl(Jit.Inline)]
    private static T At<T>(float* list, int index)
        where T : struct, IVector<T> => T.Load(list + (index * Cpu.MaxLanes));

    [MethodImpl(Jit.Inline)]
    private static void Put<T>(float* list, int index, T value)
        where T : struct, IVector<T> => T.Store(list + (index * Cpu.MaxLanes), value);
}
