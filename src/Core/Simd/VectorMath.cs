namespace EdgeSmoothing.Simd;

/// <summary>Functions that .NET 8 has no vector form of.</summary>
internal static class VectorMath
{
    public const float Log2E = 1.44269504f;

    /// <summary>Lower arguments count as this one, which keeps a weight and its square clear of slow denormal numbers.</summary>
    public const float LowestExponent = -60;

    /// <summary>
    /// 2ˣ for x up to 127, within 4·10⁻⁶ of its value and exactly 1 at 0. For eˣ, fold <see cref="Log2E"/> into x.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static T Exp2<T>(T x)
        where T : struct, IVector<T>
    {
        // Adding 1.5·2²³ rounds to a whole number and leaves it in the lowest bits, here with the exponent's bias.
        T magic = T.Of(12582912f + 127);
        x = T.Max(x, T.Of(LowestExponent));
        T whole = x + magic, f = x - (whole - magic);
        T sum = T.MultiplyAdd(f, T.Of(0.00958284f), T.Of(0.05590644f));
        sum = T.MultiplyAdd(f, sum, T.Of(0.24024099f));
        sum = T.MultiplyAdd(f, sum, T.Of(0.69312419f));
        return T.MultiplyAdd(f, sum, T.Of(1)) * T.ShiftIntoExponent(whole);
    }

    /// <summary>log₂ x for a positive x that is not denormal, within 4·10⁻⁵.</summary>
    [MethodImpl(Jit.Inline)]
    public static T Log2<T>(T x)
        where T : struct, IVector<T>
    {
        // With x = 2ᵉ·(1 + f), the bits are 2²³·(e + 127 + f). What is left, log₂(1 + f) − f, is f·(1 − f) times a cubic.
        T rough = T.MultiplyAdd(T.BitsAsNumber(x), T.Of(1f / (1 << 23)), T.Of(-127)), f = rough - T.Floor(rough);
        T cubic = T.MultiplyAdd(f, T.Of(-0.04424374f), T.Of(0.14701877f));
        cubic = T.MultiplyAdd(f, cubic, T.Of(-0.26653628f));
        cubic = T.MultiplyAdd(f, cubic, T.Of(0.44183587f));
        return T.MultiplyAdd(T.SubtractProduct(f, f, f), cubic, rough);
    }
}
