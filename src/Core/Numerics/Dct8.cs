namespace EdgeSmoothing.Numerics;

/// <summary>
/// The orthonormal 8-point DCT-II, of as many signals at once as a vector has lanes. It starts from sums and differences
/// of mirrored samples, so a constant signal has exactly no other coefficient than the first. The odd coefficients take one
/// turn by 45° and two rotations (Chen, Smith and Fralick). Each call does several transforms, to load its factors once.
/// </summary>
internal static unsafe class Dct8
{
    public const int Size = 8;

    // Ck is cos(kπ/16) / 2.
    private const float C1 = 0.49039264f, C2 = 0.46193977f, C3 = 0.41573481f, C4 = 0.35355339f;
    private const float C5 = 0.27778512f, C6 = 0.19134172f, C7 = 0.09754516f, Root = 2 * C4;

    [MethodImpl(Jit.Hot)]
    public static void Forward<T>(in Signals source, in Signals target, int count)
        where T : struct, IVector<T>
    {
        float* x = source.Start, y = target.Start;
        nint from = source.Sample, to = target.Sample, nextX = source.Signal, nextY = target.Signal;
        T c1 = T.Of(C1), c2 = T.Of(C2), c3 = T.Of(C3), c4 = T.Of(C4), c5 = T.Of(C5), c6 = T.Of(C6), c7 = T.Of(C7);
        T root = T.Of(Root);
        for (; count > 0; count--, x += nextX, y += nextY)
        {
            T a = T.Load(x), b = T.Load(x + (7 * from)), s0 = a + b, d0 = a - b;
            (a, b) = (T.Load(x + (3 * from)), T.Load(x + (4 * from)));
            T s3 = a + b, d3 = a - b, outer = s0 + s3, wide = s0 - s3;
            (a, b) = (T.Load(x + from), T.Load(x + (6 * from)));
            T s1 = a + b, d1 = a - b;
            (a, b) = (T.Load(x + (2 * from)), T.Load(x + (5 * from)));
            T s2 = a + b, d2 = a - b, inner = s1 + s2, narrow = s1 - s2;
            T.Store(y, (outer + inner) * c4);
            T.Store(y + (4 * to), (outer - inner) * c4);
            T.Store(y + (2 * to), T.MultiplyAdd(narrow, c6, wide * c2));
            T.Store(y + (6 * to), T.SubtractProduct(narrow, c2, wide * c6));

            T u = d1 + d2, v = d1 - d2;
            (a, b) = (T.MultiplyAdd(u, root, d0), T.MultiplyAdd(v, root, d3));
            T.Store(y + to, T.MultiplyAdd(b, c7, a * c1));
            T.Store(y + (7 * to), T.SubtractProduct(b, c1, a * c7));
            (a, b) = (T.SubtractProduct(u, root, d0), T.SubtractProduct(v, root, d3));
            T.Store(y + (3 * to), T.SubtractProduct(b, c5, a * c3));
            T.Store(y + (5 * to), T.MultiplyAdd(b, c3, a * c5));
        }
    }

    /// <summary>The inverse, multiplied by one vector of weights. The target may be the source.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Inverse<T>(in Signals source, in Signals target, int count, float* weights)
        where T : struct, IVector<T>
    {
        float* y = source.Start, x = target.Start;
        nint from = source.Sample, to = target.Sample, nextY = source.Signal, nextX = target.Signal;
        T w = T.Load(weights), c1 = w * T.Of(C1), c2 = w * T.Of(C2), c3 = w * T.Of(C3), c4 = w * T.Of(C4);
        T c5 = w * T.Of(C5), c6 = w * T.Of(C6), c7 = w * T.Of(C7), root = T.Of(Root);
        for (; count > 0; count--, y += nextY, x += nextX)
        {
            T a = T.Load(y + from), b = T.Load(y + (7 * from));
            T p0 = T.MultiplyAdd(b, c7, a * c1), q0 = T.SubtractProduct(b, c1, a * c7);
            (a, b) = (T.Load(y + (3 * from)), T.Load(y + (5 * from)));
            T p1 = T.MultiplyAdd(b, c5, a * c3), q1 = T.SubtractProduct(a, c5, b * c3);
            T d0 = p0 + p1, d3 = q0 + q1, u = p0 - p1, v = q0 - q1;

            (a, b) = (T.Load(y + (2 * from)), T.Load(y + (6 * from)));
            T wide = T.MultiplyAdd(b, c6, a * c2), narrow = T.SubtractProduct(b, c2, a * c6);
            (a, b) = (T.Load(y) * c4, T.Load(y + (4 * from)));
            T outer = T.MultiplyAdd(b, c4, a), inner = T.SubtractProduct(b, c4, a), even = outer + wide;
            T.Store(x, even + d0);
            T.Store(x + (7 * to), even - d0);
            even = outer - wide;
            T.Store(x + (3 * to), even + d3);
            T.Store(x + (4 * to), even - d3);
            (even, a) = (inner + narrow, u + v);
            T.Store(x + to, T.MultiplyAdd(a, root, even));
            T.Store(x + (6 * to), T.SubtractProduct(a, root, even));
            (even, a) = (inner - narrow, u - v);
            T.Store(x + (2 * to), T.MultiplyAdd(a, root, even));
            T.Store(x + (5 * to), T.SubtractProduct(a, root, even));
        }
    }

    /// <summary>Where signals lie: the floats from one of their eight vectors to the next, and from signal to signal.</summary>
    public readonly struct Signals(float* start, nint sample, nint signal)
    {
        public float* Start { get; } = start;

        public nint Sample { get; } = sample;

        public nint Signal { get; } = signal;
    }
}
