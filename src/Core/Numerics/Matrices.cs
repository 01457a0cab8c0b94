using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeSmoothing.Numerics;

/// <summary>
/// Dense algebra on matrices small enough for the first-level cache, called millions of times for one image. Every
/// dimension that runs along a row must be a multiple of <see cref="Cpu.MaxLanes"/>, and every other a multiple of 8.
/// </summary>
internal static unsafe class Matrices
{
    private const int Unit = Cpu.MaxLanes;

    /// <summary>
    /// The error of inverting by halves grows with the square of the condition, and that of elimination only with
    /// it.
    /// </summary>
    private const float MostConditionByHalves = 1000;

    /// <summary>product = factor·left·right, added to what it holds if <paramref name="keep"/> is set.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Multiply<T>(Matrix product, Matrix left, Matrix right, float factor = 1, bool keep = false)
        where T : struct, IVector<T>
    {
        // Eight or twelve independent sums hide the latency of each, and still fit in sixteen registers. The more
        // columns at once, the fewer loads; but four vectors are better taken as two and two than as three and one.
        int x = 0;
        for (; product.Columns - x >= 3 * T.Count && product.Columns - x != 4 * T.Count; x += 3 * T.Count)
        {
            MultiplyWidest<T>(product, left, right, x, factor, keep);
        }

        for (; x + (2 * T.Count) <= product.Columns; x += 2 * T.Count)
        {
            MultiplyWide<T>(product, left, right, x, factor, keep);
        }

        if (x < product.Columns)
        {
            MultiplyNarrow<T>(product, left, right, x, factor, keep);
        }
    }

    /// <summary>The same for a product known to be symmetric: only one triangle is computed, and then mirrored.</summary>
    [MethodImpl(Jit.Hot)]
    public static void MultiplySymmetric<T>(Matrix product, Matrix left, Matrix right, float factor = 1)
        where T : struct, IVector<T>
    {
        // The thinner the bands, the less of the other triangle is computed along the diagonal.
        int band = Math.Max(8, T.Count);
        for (int row = 0; row < product.Rows; row += band)
        {
            int width = row + band, depth = left.Columns;
            Multiply<T>(
                product.Part(row, 0, band, width), left.Part(row, 0, band, depth), right.Part(0, 0, depth, width), factor);
            Transpose(product.Part(0, row, row, band), product.Part(row, 0, band, row));
        }
    }

    [MethodImpl(Jit.Hot)]
    public static void Transpose(Matrix target, Matrix source)
    {
        nint from = source.Stride, to = target.Stride;
        for (int row = 0; row < source.Rows; row += 8)
        {
            for (int column = 0; column < source.Columns; column += 4)
            {
                float* read = source.Row(row) + column, write = target.Row(column) + row;
                if (Avx.IsSupported)
                {
                    Vector256<float> a = Pair(read, 4 * from), b = Pair(read + from, 4 * from);
                    Vector256<float> c = Pair(read + (2 * from), 4 * from), d = Pair(read + (3 * from), 4 * from);
                    (a, b, c, d) = (Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b), Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d));
                    Avx.Shuffle(a, c, 0x44).Store(write);
                    Avx.Shuffle(a, c, 0xEE).Store(write + to);
                    Avx.Shuffle(b, d, 0x44).Store(write + (2 * to));
                    Avx.Shuffle(b, d, 0xEE).Store(write + (3 * to));
                    continue;
                }

                for (int i = 0; i < 8; i++, read += from, write++)
                {
                    (write[0], write[to], write[2 * to], write[3 * to]) = (read[0], read[1], read[2], read[3]);
                }
            }
        }
    }

    /// <summary>
    /// Inverts a symmetric positive definite matrix in place, by halves so that nearly all the work is in products.
    /// <paramref name="spare"/> has the same shape and is overwritten.
    /// </summary>
    /// <param name="condition">An upper bound of the largest eigenvalue over the smallest.</param>
    [MethodImpl(Jit.Hot)]
    public static void Invert<T>(Matrix matrix, Matrix spare, float condition)
        where T : struct, IVector<T>
    {
        if (matrix.Rows == Unit || condition > MostConditionByHalves)
        {
            Eliminate<T>(matrix);
            return;
        }

        // [A B; Bᵀ D]⁻¹ = [A⁻¹ + E·S·Eᵀ, −E·S; −S·Eᵀ, S], with E = A⁻¹·B and S = (D − Bᵀ·E)⁻¹.
        int p = matrix.Rows / (2 * Unit) * Unit, q = matrix.Rows - p;
        Matrix a = matrix.Part(0, 0, p, p), b = matrix.Part(0, p, p, q), below = matrix.Part(p, 0, q, p);
        Matrix d = matrix.Part(p, p, q, q), e = spare.Part(0, p, p, q);
        Invert<T>(a, spare.Part(0, 0, p, p), condition);
        Multiply<T>(e, a, b);
        Transpose(below, b);
        Multiply<T>(d, below, e, -1, keep: true);
        Invert<T>(d, spare.Part(p, p, q, q), condition);
        Multiply<T>(b, e, d, -1);
        Transpose(below, b);
        Multiply<T>(a, e, below, -1, keep: true);
    }

    [MethodImpl(Jit.Inline)]
    private static Vector256<float> Pair(float* low, nint distance) =>
        Vector256.Create(Vector128.Load(low), Vector128.Load(low + distance));

    /// <summary>Gauss-Jordan elimination. A positive definite matrix needs no pivoting.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Eliminate<T>(Matrix matrix)
        where T : struct, IVector<T>
    {
        int size = matrix.Rows;
        float* places = stackalloc float[size], factors = stackalloc float[size];
        for (int i = 0; i < size; i++)
        {
            places[i] = i;
        }

        nint stride = matrix.Stride;
        for (int p = 0; p < size; p++)
        {
            // This is the sweep operator, which keeps the matrix symmetric: the pivot's row also serves as its column.
            float* pivotRow = matrix.Row(p);
            T reciprocal = T.Of(1 / pivotRow[p]), half = T.Of(0.5f), sign = T.Of(p == size - 1 ? -1 : 1);
            for (int x = 0; x < size; x += T.Count)
            {
                T.Store(factors + x, T.Load(pivotRow + x));
            }

            for (int x = 0; x < size; x += T.Count)
            {
                T away = T.Abs(T.Load(places + x) - T.Of(p));
                T scaled = T.IfLess(away, half, T.Of(-1), T.Load(factors + x)) * reciprocal * sign;
                T kept = T.Min(away, T.Of(1)) * sign, minus = T.Of(0) - scaled;
                float* row = matrix.Start + x;
                for (float* factor = factors; factor < factors + size; factor += 2, row += 2 * stride)
                {
                    T.Store(row, T.MultiplyAdd(T.Of(factor[0]), minus, T.Load(row) * kept));
                    T.Store(row + stride, T.MultiplyAdd(T.Of(factor[1]), minus, T.Load(row + stride) * kept));
                }

                T.Store(pivotRow + x, scaled);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void MultiplyWidest<T>(Matrix product, Matrix left, Matrix right, int x, float factor, bool keep)
        where T : struct, IVector<T>
    {
        nint across = left.Stride, three = 3 * across, down = right.Stride, next = product.Stride;
        for (int row = 0; row < product.Rows; row += 4)
        {
            T a0 = T.Of(0), a1 = a0, a2 = a0, b0 = a0, b1 = a0, b2 = a0, c0 = a0, c1 = a0, c2 = a0, d0 = a0, d1 = a0, d2 = a0;
            float* source = right.Start + x, weight = left.Row(row);
            for (float* end = weight + left.Columns; weight < end; weight++, source += down)
            {
                T first = T.Load(source), second = T.Load(source + T.Count), third = T.Load(source + (2 * T.Count));
                T w = T.Of(weight[0]);
                a0 = T.MultiplyAdd(w, first, a0);
                a1 = T.MultiplyAdd(w, second, a1);
                a2 = T.MultiplyAdd(w, third, a2);
                w = T.Of(weight[across]);
                b0 = T.MultiplyAdd(w, first, b0);
                b1 = T.MultiplyAdd(w, second, b1);
                b2 = T.MultiplyAdd(w, third, b2);
                w = T.Of(weight[2 * across]);
                c0 = T.MultiplyAdd(w, first, c0);
                c1 = T.MultiplyAdd(w, second, c1);
                c2 = T.MultiplyAdd(w, third, c2);
                w = T.Of(weight[three]);
                d0 = T.MultiplyAdd(w, first, d0);
                d1 = T.MultiplyAdd(w, second, d1);
                d2 = T.MultiplyAdd(w, third, d2);
            }

            float* target = product.Row(row) + x;
            Put(target, T.Count, a0, a1, factor, keep);
            Put(target + next, T.Count, b0, b1, factor, keep);
            Put(target + (2 * next), T.Count, c0, c1, factor, keep);
            Put(target + (3 * next), T.Count, d0, d1, factor, keep);
            Put(target + (2 * T.Count), next, a2, b2, factor, keep);
            Put(target + (2 * T.Count) + (2 * next), next, c2, d2, factor, keep);
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void MultiplyWide<T>(Matrix product, Matrix left, Matrix right, int x, float factor, bool keep)
        where T : struct, IVector<T>
    {
        nint across = left.Stride, three = 3 * across, down = right.Stride, next = product.Stride;
        for (int row = 0; row < product.Rows; row += 4)
        {
            T a0 = T.Of(0), a1 = a0, b0 = a0, b1 = a0, c0 = a0, c1 = a0, d0 = a0, d1 = a0;
            float* source = right.Start + x, weight = left.Row(row);
            for (float* end = weight + left.Columns; weight < end; weight++, source += down)
            {
                T first = T.Load(source), second = T.Load(source + T.Count), w = T.Of(weight[0]);
                a0 = T.MultiplyAdd(w, first, a0);
                a1 = T.MultiplyAdd(w, second, a1);
                w = T.Of(weight[across]);
                b0 = T.MultiplyAdd(w, first, b0);
                b1 = T.MultiplyAdd(w, second, b1);
                w = T.Of(weight[2 * across]);
                c0 = T.MultiplyAdd(w, first, c0);
                c1 = T.MultiplyAdd(w, second, c1);
                w = T.Of(weight[three]);
                d0 = T.MultiplyAdd(w, first, d0);
                d1 = T.MultiplyAdd(w, second, d1);
            }

            float* target = product.Row(row) + x;
            Put(target, T.Count, a0, a1, factor, keep);
            Put(target + next, T.Count, b0, b1, factor, keep);
            Put(target + (2 * next), T.Count, c0, c1, factor, keep);
            Put(target + (3 * next), T.Count, d0, d1, factor, keep);
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void MultiplyNarrow<T>(Matrix product, Matrix left, Matrix right, int x, float factor, bool keep)
        where T : struct, IVector<T>
    {
        nint across = left.Stride, three = 3 * across, down = right.Stride, next = product.Stride;
        for (int row = 0; row < product.Rows; row += 8)
        {
            T a = T.Of(0), b = a, c = a, d = a, e = a, f = a, g = a, h = a;
            float* source = right.Start + x, upper = left.Row(row), lower = left.Row(row + 4);
            for (float* end = upper + left.Columns; upper < end; upper++, lower++, source += down)
            {
                T value = T.Load(source);
                a = T.MultiplyAdd(T.Of(upper[0]), value, a);
                b = T.MultiplyAdd(T.Of(upper[across]), value, b);
                c = T.MultiplyAdd(T.Of(upper[2 * across]), value, c);
                d = T.MultiplyAdd(T.Of(upper[three]), value, d);
                e = T.MultiplyAdd(T.Of(lower[0]), value, e);
                f = T.MultiplyAdd(T.Of(lower[across]), value, f);
                g = T.MultiplyAdd(T.Of(lower[2 * across]), value, g);
                h = T.MultiplyAdd(T.Of(lower[three]), value, h);
            }

            float* target = product.Row(row) + x;
            Put(target, next, a, b, factor, keep);
            Put(target + (2 * next), next, c, d, factor, keep);
            Put(target + (4 * next), next, e, f, factor, keep);
            Put(target + (6 * next), next, g, h, factor, keep);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Put<T>(float* target, nint distance, T first, T second, float factor, bool keep)
        where T : struct, IVector<T>
    {
        T.Store(target, T.MultiplyAdd(first, T.Of(factor), keep ? T.Load(target) : T.Of(0)));
        T.Store(target + distance, T.MultiplyAdd(second, T.Of(factor), keep ? T.Load(target + distance) : T.Of(0)));
    }
}
