using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace EdgeSmoothing.Simd;

/// <summary>Four lanes: SSE, Arm NEON, or the runtime's software fallback.</summary>
internal readonly unsafe struct Vec128 : IVector<Vec128>
{
    private readonly Vector128<float> _lanes;

    [MethodImpl(Jit.Inline)]
    private Vec128(Vector128<float> lanes) => _lanes = lanes;

    public static int Count => 4;

    [MethodImpl(Jit.Inline)]
    public static Vec128 Of(float value) => new(Vector128.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Vec128 Load(float* source) => new(Vector128.Load(source));

    [MethodImpl(Jit.Inline)]
    public static void Store(float* target, Vec128 value) => value._lanes.Store(target);

    [MethodImpl(Jit.Inline)]
    public static Vec128 operator +(Vec128 a, Vec128 b) => new(a._lanes + b._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec128 operator -(Vec128 a, Vec128 b) => new(a._lanes - b._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec128 operator *(Vec128 a, Vec128 b) => new(a._lanes * b._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec128 operator /(Vec128 a, Vec128 b) => new(a._lanes / b._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec128 MultiplyAdd(Vec128 a, Vec128 b, Vec128 c) => new(
        Fma.IsSupported ? Fma.MultiplyAdd(a._lanes, b._lanes, c._lanes)
        : AdvSimd.IsSupported ? AdvSimd.FusedMultiplyAdd(c._lanes, a._lanes, b._lanes)
        : (a._lanes * b._lanes) + c._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec128 SubtractProduct(Vec128 a, Vec128 b, Vec128 c) => new(
        Fma.IsSupported ? Fma.MultiplyAddNegated(a._lanes, b._lanes, c._lanes)
        : AdvSimd.IsSupported ? AdvSimd.FusedMultiplySubtract(c._lanes, a._lanes, b._lanes)
        : c._lanes - (a._lanes * b._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec128 Min(Vec128 a, Vec128 b) =>
        new(Sse.IsSupported ? Sse.Min(a._lanes, b._lanes) : Vector128.Min(a._lanes, b._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec128 Max(Vec128 a, Vec128 b) =>
        new(Sse.IsSupported ? Sse.Max(a._lanes, b._lanes) : Vector128.Max(a._lanes, b._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec128 Abs(Vec128 a) => new(Vector128.Abs(a._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec128 Sqrt(Vec128 a) => new(Vector128.Sqrt(a._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec128 Floor(Vec128 a) => new(Vector128.Floor(a._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec128 IfLess(Vec128 a, Vec128 b, Vec128 then, Vec128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a._lanes, b._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec128 ShiftIntoExponent(Vec128 a) => new(Vector128.ShiftLeft(a._lanes.AsInt32(), 23).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Vec128 BitsAsNumber(Vec128 a) => new(Vector128.ConvertToSingle(a._lanes.AsInt32()));
}
