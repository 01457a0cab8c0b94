using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Simd;

/// <summary>A per-sample formula of up to three inputs, stated once for every vector width.</summary>
internal interface IFormula
{
    T Apply<T>(T a, T b, T c)
        where T : struct, IVector<T>;
}

/// <summary>
/// Bounds-checked vector arithmetic on spans of any length. The target sets the length; inputs may be longer.
/// An input may be the target itself or start after it, but must not start before it and overlap it.
/// </summary>
internal static unsafe class Rows
{
    [MethodImpl(Jit.Hot)]
    public static void Map<TFormula>(
        Span<float> target, TFormula formula, ReadOnlySpan<float> a, ReadOnlySpan<float> b, ReadOnlySpan<float> c)
        where TFormula : struct, IFormula
    {
        int length = target.Length;
        fixed (float* result = target, first = a[..length], second = b[..length], third = c[..length])
        {
            Cpu.Run(new Mapping<TFormula>(formula, result, first, second, third, length));
        }
    }

    [MethodImpl(Jit.Inline)]
    public static void Map<TFormula>(Span<float> target, TFormula formula, ReadOnlySpan<float> a, ReadOnlySpan<float> b)
        where TFormula : struct, IFormula => Map(target, formula, a, b, b);

    [MethodImpl(Jit.Inline)]
    public static void Map<TFormula>(Span<float> target, TFormula formula, ReadOnlySpan<float> a)
        where TFormula : struct, IFormula => Map(target, formula, a, a, a);

    /// <summary>target = source·factor + offset.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Scale(Span<float> target, ReadOnlySpan<float> source, float factor, float offset = 0) =>
        Map(target, new Affine(factor, offset), source);

    /// <summary>target = a + b·factor.</summary>
    [MethodImpl(Jit.Inline)]
    public static void AddScaled(Span<float> target, ReadOnlySpan<float> a, ReadOnlySpan<float> b, float factor) =>
        Map(target, new ScaledSum(factor), a, b);

    /// <summary>target = a·wa + b·wb + c·wc.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Mix(
        Span<float> target, ReadOnlySpan<float> a, float wa, ReadOnlySpan<float> b, float wb, ReadOnlySpan<float> c, float wc) =>
        Map(target, new WeightedSum(wa, wb, wc), a, b, c);

    /// <summary>target = a·b.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Multiply(Span<float> target, ReadOnlySpan<float> a, ReadOnlySpan<float> b) =>
        Map(target, default(Product), a, b);

    /// <summary>target = a / b.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Divide(Span<float> target, ReadOnlySpan<float> a, ReadOnlySpan<float> b) =>
        Map(target, default(Quotient), a, b);

    [MethodImpl(Jit.Inline)]
    public static void Sqrt(Span<float> target, ReadOnlySpan<float> source) => Map(target, default(Root), source);

    /// <summary>Σ a·b over the length of <paramref name="a"/>, summed in the same order on every processor.</summary>
    [MethodImpl(Jit.Hot)]
    public static float Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        fixed (float* first = a, second = b[..a.Length])
        {
            Vector256<float> even = Vector256<float>.Zero, odd = even;
            int i = 0;
            for (; i + 16 <= a.Length; i += 16)
            {
                even += Vector256.Load(first + i) * Vector256.Load(second + i);
                odd += Vector256.Load(first + i + 8) * Vector256.Load(second + i + 8);
            }

            Vector128<float> four = (even + odd).GetLower() + (even + odd).GetUpper();
            float sum = four[0] + four[1] + (four[2] + four[3]);
            for (; i < a.Length; i++)
            {
                sum += first[i] * second[i];
            }

            return sum;
        }
    }

    private readonly struct Mapping<TFormula>(TFormula formula, float* target, float* a, float* b, float* c, int length)
        : IVectorKernel
        where TFormula : struct, IFormula
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            // Locals, because the JIT must assume that a store through a pointer changes any field.
            TFormula local = formula;
            float* result = target, first = a, second = b, third = c;
            nint whole = length & -T.Count;
            for (nint i = 0; i < whole; i += T.Count)
            {
                T.Store(result + i, local.Apply(T.Load(first + i), T.Load(second + i), T.Load(third + i)));
            }

            // The tail goes through the same instructions, so that it rounds as the rest does.
            for (nint i = whole; i < length; i++)
            {
                T lanes = local.Apply(T.Of(first[i]), T.Of(second[i]), T.Of(third[i]));
                result[i] = Unsafe.As<T, float>(ref lanes);
            }
        }
    }

    private readonly struct Affine(float factor, float offset) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => T.MultiplyAdd(a, T.Of(factor), T.Of(offset));
    }

    private readonly struct ScaledSum(float factor) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => T.MultiplyAdd(b, T.Of(factor), a);
    }

    private readonly struct WeightedSum(float wa, float wb, float wc) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => T.MultiplyAdd(c, T.Of(wc), T.MultiplyAdd(b, T.Of(wb), a * T.Of(wa)));
    }

    private readonly struct Product : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => a * b;
    }

    private readonly struct Root : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => T.Sqrt(a);
    }

    private readonly struct Quotient : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => a / b;
    }
}
