using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeSmoothing.Simd;

/// <summary>Eight lanes: AVX2.</summary>
internal readonly unsafe struct Vec256 : IVector<Vec256>
{
    private readonly Vector256<float> _lanes;

    [MethodImpl(Jit.Inline)]
    private Vec256(Vector256<float> lanes) => _lanes = lanes;

    public static int Count => 8;

    [MethodImpl(Jit.Inline)]
    public static Vec256 Of(float value) => new(Vector256.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Vec256 Load(float* source) => new(Vector256.Load(source));

    [MethodImpl(Jit.Inline)]
    public static void Store(float* target, Vec256 value) => value._lanes.Store(target);

    [MethodImpl(Jit.Inline)]
    public static Vec256 operator +(Vec256 a, Vec256 b) => new(a._lanes + b._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec256 operator -(Vec256 a, Vec256 b) => new(a._lanes - b._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec256 operator *(Vec256 a, Vec256 b) => new(a._lanes * b._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec256 operator /(Vec256 a, Vec256 b) => new(a._lanes / b._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec256 MultiplyAdd(Vec256 a, Vec256 b, Vec256 c) =>
        new(Fma.IsSupported ? Fma.MultiplyAdd(a._lanes, b._lanes, c._lanes) : (a._lanes * b._lanes) + c._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec256 SubtractProduct(Vec256 a, Vec256 b, Vec256 c) =>
        new(Fma.IsSupported ? Fma.MultiplyAddNegated(a._lanes, b._lanes, c._lanes) : c._lanes - (a._lanes * b._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec256 Min(Vec256 a, Vec256 b) => new(Avx.Min(a._lanes, b._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec256 Max(Vec256 a, Vec256 b) => new(Avx.Max(a._lanes, b._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec256 Abs(Vec256 a) => new(Vector256.Abs(a._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec256 Sqrt(Vec256 a) => new(Vector256.Sqrt(a._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec256 Floor(Vec256 a) => new(Vector256.Floor(a._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec256 IfLess(Vec256 a, Vec256 b, Vec256 then, Vec256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a._lanes, b._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec256 ShiftIntoExponent(Vec256 a) => new(Vector256.ShiftLeft(a._lanes.AsInt32(), 23).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Vec256 BitsAsNumber(Vec256 a) => new(Vector256.ConvertToSingle(a._lanes.AsInt32()));
}
