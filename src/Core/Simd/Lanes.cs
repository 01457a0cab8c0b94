using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace EdgeSmoothing.Simd;

/// <summary>
/// Neighbours along a row, taken from vectors that are already in registers. An unaligned load straddles two cache
/// lines and stalls behind a recent store, so this is faster, and lets one loop do what would take two.
/// Every shift is a literal: .NET 8 turns one that is constant only after inlining into a call.
/// </summary>
internal static unsafe class Lanes
{
    /// <summary>For each lane of <paramref name="current"/>, the sum of the samples 1, 2 or 3 away on either side.</summary>
    [MethodImpl(Jit.Inline)]
    public static T BothSides<T, TDistance>(T previous, T current, T next)
        where T : struct, IVector<T>
        where TDistance : struct, IConstant
    {
        if (typeof(T) == typeof(Vec512))
        {
            return Unsafe.BitCast<Vector512<float>, T>(BothSides<TDistance>(
                Unsafe.BitCast<T, Vector512<int>>(previous),
                Unsafe.BitCast<T, Vector512<int>>(current),
                Unsafe.BitCast<T, Vector512<int>>(next)));
        }

        if (typeof(T) == typeof(Vec256))
        {
            return Unsafe.BitCast<Vector256<float>, T>(BothSides<TDistance>(
                Unsafe.BitCast<T, Vector256<byte>>(previous),
                Unsafe.BitCast<T, Vector256<byte>>(current),
                Unsafe.BitCast<T, Vector256<byte>>(next)));
        }

        return Unsafe.BitCast<Vector128<float>, T>(BothSides<TDistance>(
            Unsafe.BitCast<T, Vector128<byte>>(previous),
            Unsafe.BitCast<T, Vector128<byte>>(current),
            Unsafe.BitCast<T, Vector128<byte>>(next)));
    }

    /// <summary>For each lane of an aligned vector in memory, the sum of the samples up to 1, 2 or 3 away on either side, and its own.</summary>
    [MethodImpl(Jit.Inline)]
    public static T Sum<T, TRadius>(float* address)
        where T : struct, IVector<T>
        where TRadius : struct, IConstant
    {
        T own = T.Load(address);
        if (typeof(T) == typeof(Vec256) && TRadius.Value > 1)
        {
            Vector256<float> b = Unsafe.BitCast<T, Vector256<float>>(own), a = Vector256.Load(address - 4), d = Vector256.Load(address + 4);
            Vector256<byte> low = (a + b).AsByte(), high = (b + d).AsByte();
            Vector256<float> two = Avx2.AlignRight(high, low, 8).AsSingle() + b;
            return Unsafe.BitCast<Vector256<float>, T>(TRadius.Value > 2
                ? two + (Avx2.AlignRight(high, low, 4).AsSingle() + Avx2.AlignRight(high, low, 12).AsSingle())
                : two + (Avx2.AlignRight(b.AsByte(), a.AsByte(), 12).AsSingle() + Avx2.AlignRight(d.AsByte(), b.AsByte(), 4).AsSingle()));
        }

        T sum = own + BothSides<T, Constant.One>(own, address);
        sum = TRadius.Value < 2 ? sum : sum + BothSides<T, Constant.Two>(own, address);
        return TRadius.Value < 3 ? sum : sum + BothSides<T, Constant.Three>(own, address);
    }

    /// <summary>At 512 bits every unaligned load would straddle two cache lines.</summary>
    [MethodImpl(Jit.Inline)]
    private static T BothSides<T, TDistance>(T own, float* address)
        where T : struct, IVector<T>
        where TDistance : struct, IConstant =>
        typeof(T) == typeof(Vec512)
            ? BothSides<T, TDistance>(T.Load(address - T.Count), own, T.Load(address + T.Count))
            : T.Load(address - TDistance.Value) + T.Load(address + TDistance.Value);

    [MethodImpl(Jit.Inline)]
    private static Vector512<float> BothSides<TDistance>(Vector512<int> before, Vector512<int> here, Vector512<int> after) =>
        typeof(TDistance) == typeof(Constant.One)
            ? Avx512F.AlignRight32(here, before, 15).AsSingle() + Avx512F.AlignRight32(after, here, 1).AsSingle()
        : typeof(TDistance) == typeof(Constant.Two)
            ? Avx512F.AlignRight32(here, before, 14).AsSingle() + Avx512F.AlignRight32(after, here, 2).AsSingle()
        : Avx512F.AlignRight32(here, before, 13).AsSingle() + Avx512F.AlignRight32(after, here, 3).AsSingle();

    [MethodImpl(Jit.Inline)]
    private static Vector256<float> BothSides<TDistance>(Vector256<byte> previous, Vector256<byte> here, Vector256<byte> next)
    {
        // AVX2 shifts only within halves, so each half is first paired with its neighbour.
        Vector256<byte> before = Avx2.Permute2x128(previous, here, 0x21), after = Avx2.Permute2x128(here, next, 0x21);
        return typeof(TDistance) == typeof(Constant.One)
                ? Avx2.AlignRight(here, before, 12).AsSingle() + Avx2.AlignRight(after, here, 4).AsSingle()
            : typeof(TDistance) == typeof(Constant.Two)
                ? Avx2.AlignRight(here, before, 8).AsSingle() + Avx2.AlignRight(after, here, 8).AsSingle()
            : Avx2.AlignRight(here, before, 4).AsSingle() + Avx2.AlignRight(after, here, 12).AsSingle();
    }

    [MethodImpl(Jit.Inline)]
    private static Vector128<float> BothSides<TDistance>(Vector128<byte> before, Vector128<byte> here, Vector128<byte> after) =>
        typeof(TDistance) == typeof(Constant.One) ? FromLane3(before, here) + FromLane1(here, after)
        : typeof(TDistance) == typeof(Constant.Two) ? FromLane2(before, here) + FromLane2(here, after)
        : FromLane1(before, here) + FromLane3(here, after);

    [MethodImpl(Jit.Inline)]
    private static Vector128<float> FromLane1(Vector128<byte> low, Vector128<byte> high) => (
        Ssse3.IsSupported ? Ssse3.AlignRight(high, low, 4)
        : AdvSimd.IsSupported ? AdvSimd.ExtractVector128(low, high, 4)
        : FromByte(low, high, 4)).AsSingle();

    [MethodImpl(Jit.Inline)]
    private static Vector128<float> FromLane2(Vector128<byte> low, Vector128<byte> high) => (
        Ssse3.IsSupported ? Ssse3.AlignRight(high, low, 8)
        : AdvSimd.IsSupported ? AdvSimd.ExtractVector128(low, high, 8)
        : FromByte(low, high, 8)).AsSingle();

    [MethodImpl(Jit.Inline)]
    private static Vector128<float> FromLane3(Vector128<byte> low, Vector128<byte> high) => (
        Ssse3.IsSupported ? Ssse3.AlignRight(high, low, 12)
        : AdvSimd.IsSupported ? AdvSimd.ExtractVector128(low, high, 12)
        : FromByte(low, high, 12)).AsSingle();

    private static Vector128<byte> FromByte(Vector128<byte> low, Vector128<byte> high, int offset)
    {
        Span<byte> both = stackalloc byte[32];
        Vector256.Create(low, high).CopyTo(both);
        return Vector128.Create<byte>(both[offset..]);
    }
}
