using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeSmoothing.Simd;

/// <summary>Sixteen lanes: AVX-512.</summary>
internal readonly unsafe struct Vec512 : IVector<Vec512>
{
    private readonly Vector512<float> _lanes;

    [MethodImpl(Jit.Inline)]
    private Vec512(Vector512<float> lanes) => _lanes = lanes;

    public static int Count => 16;

    [MethodImpl(Jit.Inline)]
    public static Vec512 Of(float value) => new(Vector512.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Vec512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(Jit.Inline)]
    public static void Store(float* target, Vec512 value) => value._lanes.Store(target);

    [MethodImpl(Jit.Inline)]
    public static Vec512 operator +(Vec512 a, Vec512 b) => new(a._lanes + b._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec512 operator -(Vec512 a, Vec512 b) => new(a._lanes - b._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec512 operator *(Vec512 a, Vec512 b) => new(a._lanes * b._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec512 operator /(Vec512 a, Vec512 b) => new(a._lanes / b._lanes);

    [MethodImpl(Jit.Inline)]
    public static Vec512 MultiplyAdd(Vec512 a, Vec512 b, Vec512 c) => new(Avx512F.FusedMultiplyAdd(a._lanes, b._lanes, c._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec512 SubtractProduct(Vec512 a, Vec512 b, Vec512 c) =>
        new(Avx512F.FusedMultiplyAddNegated(a._lanes, b._lanes, c._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec512 Min(Vec512 a, Vec512 b) => new(Avx512F.Min(a._lanes, b._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec512 Max(Vec512 a, Vec512 b) => new(Avx512F.Max(a._lanes, b._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec512 Abs(Vec512 a) => new(Vector512.Abs(a._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec512 Sqrt(Vec512 a) => new(Vector512.Sqrt(a._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec512 Floor(Vec512 a) => new(Vector512.Floor(a._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec512 IfLess(Vec512 a, Vec512 b, Vec512 then, Vec512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a._lanes, b._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(Jit.Inline)]
    public static Vec512 ShiftIntoExponent(Vec512 a) => new(Vector512.ShiftLeft(a._lanes.AsInt32(), 23).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Vec512 BitsAsNumber(Vec512 a) => new(Vector512.ConvertToSingle(a._lanes.AsInt32()));
}
