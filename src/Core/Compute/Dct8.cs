namespace EdgeSmoothing.Compute;

/// <summary>
/// The orthonormal 8-point DCT-II, of as many signals at once as a vector has lanes. It starts from sums and differences
/// of mirrored samples, so a constant signal has exactly no other coefficient than the first.
/// </summary>
internal static unsafe class Dct8
{
    public const int Size = 8;

    // Ck is cos(kπ/16) / 2.
    private const float C1 = 0.49039264f, C2 = 0.46193977f, C3 = 0.41573481f, C4 = 0.35355339f;
    private const float C5 = 0.27778512f, C6 = 0.19134172f, C7 = 0.09754516f;

    /// <summary>Reads eight vectors <paramref name="from"/> floats apart, and writes eight <paramref name="to"/> apart.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Forward<T>(float* source, nint from, float* target, nint to)
        where T : struct, IVector<T>
    {
        T a = T.Load(source), b = T.Load(source + (7 * from)), s0 = a + b, d0 = a - b;
        (a, b) = (T.Load(source + from), T.Load(source + (6 * from)));
        T s1 = a + b, d1 = a - b;
        (a, b) = (T.Load(source + (2 * from)), T.Load(source + (5 * from)));
        T s2 = a + b, d2 = a - b;
        (a, b) = (T.Load(source + (3 * from)), T.Load(source + (4 * from)));
        T s3 = a + b, d3 = a - b, outer = s0 + s3, inner = s1 + s2;
        T.Store(target, (outer + inner) * T.Of(C4));
        T.Store(target + (4 * to), (outer - inner) * T.Of(C4));
        T.Store(target + (2 * to), Mix(s0 - s3, C2, s1 - s2, C6));
        T.Store(target + (6 * to), Mix(s0 - s3, C6, s1 - s2, -C2));
        T.Store(target + to, Mix(d0, C1, d1, C3, d2, C5, d3, C7));
        T.Store(target + (3 * to), Mix(d0, C3, d1, -C7, d2, -C1, d3, -C5));
        T.Store(target + (5 * to), Mix(d0, C5, d1, -C1, d2, C7, d3, C3));
        T.Store(target + (7 * to), Mix(d0, C7, d1, -C5, d2, C3, d3, -C1));
    }

    /// <summary>The inverse, multiplied by a weight. The target may be the source.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Inverse<T>(float* source, nint from, float* target, nint to, float* weights)
        where T : struct, IVector<T>
    {
        T weight = T.Load(weights), a = T.Load(source), b = T.Load(source + (4 * from));
        T outer = (a + b) * T.Of(C4), inner = (a - b) * T.Of(C4);
        (a, b) = (T.Load(source + (2 * from)), T.Load(source + (6 * from)));
        T wide = Mix(a, C2, b, C6), narrow = Mix(a, C6, b, -C2);
        (a, b) = (T.Load(source + from), T.Load(source + (3 * from)));
        T c = T.Load(source + (5 * from)), d = T.Load(source + (7 * from));
        Put(target, target + (7 * to), outer + wide, Mix(a, C1, b, C3, c, C5, d, C7), weight);
        Put(target + to, target + (6 * to), inner + narrow, Mix(a, C3, b, -C7, c, -C1, d, -C5), weight);
        Put(target + (2 * to), target + (5 * to), inner - narrow, Mix(a, C5, b, -C1, c, C7, d, C3), weight);
        Put(target + (3 * to), target + (4 * to), outer - wide, Mix(a, C7, b, -C5, c, C3, d, -C1), weight);
    }

    [MethodImpl(Jit.Inline)]
    private static void Put<T>(float* near, float* far, T even, T odd, T weight)
        where T : struct, IVector<T>
    {
        T.Store(near, (even + odd) * weight);
        T.Store(far, (even - odd) * weight);
    }

    [MethodImpl(Jit.Inline)]
    private static T Mix<T>(T a, float wa, T b, float wb)
        where T : struct, IVector<T> => T.MultiplyAdd(b, T.Of(wb), a * T.Of(wa));

    [MethodImpl(Jit.Inline)]
    private static T Mix<T>(T a, float wa, T b, float wb, T c, float wc, T d, float wd)
        where T : struct, IVector<T> => T.MultiplyAdd(d, T.Of(wd), T.MultiplyAdd(c, T.Of(wc), Mix(a, wa, b, wb)));
}
