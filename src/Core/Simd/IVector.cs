namespace EdgeSmoothing.Simd;

/// <summary>
/// A SIMD register of floats. A kernel is generic over this type, and the JIT compiles it once for the width that
/// <see cref="Cpu"/> picks. Lanes never mix, so a pixel's result does not depend on which lane held it.
/// </summary>
internal unsafe interface IVector<T>
    where T : struct, IVector<T>
{
    static abstract int Count { get; }

    static abstract T Of(float value);

    static abstract T Load(float* source);

    static abstract void Store(float* target, T value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>c − a·b, likewise.</summary>
    static abstract T SubtractProduct(T a, T b, T c);

    /// <summary>The processor's own minimum: one instruction, but unspecified for NaN.</summary>
    static abstract T Min(T a, T b);

    /// <summary>The processor's own maximum: one instruction, but unspecified for NaN.</summary>
    static abstract T Max(T a, T b);

    static abstract T Abs(T a);

    static abstract T Sqrt(T a);

    static abstract T Floor(T a);

    /// <summary>Lane by lane, a &lt; b ? then : otherwise.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    /// <summary>Moves each lane's lowest bits up into its exponent field; see <see cref="VectorMath.Exp2"/>.</summary>
    static abstract T ShiftIntoExponent(T a);

    /// <summary>Each lane's bits, read as a whole number; see <see cref="VectorMath.Log2"/>.</summary>
    static abstract T BitsAsNumber(T a);
}
