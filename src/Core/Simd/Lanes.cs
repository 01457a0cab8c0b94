using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeSmoothing.Simd;

/// <summary>
/// Sums of neighbours along a row. An unaligned load of a wide vector often straddles two cache lines, and stalls behind a recent
/// store, so wide vectors are shifted in registers. Every shift is a literal: .NET 8 turns any other into a call.
/// </summary>
internal static unsafe class Lanes
{
    /// <summary>Σ v[x + k] for |k| up to a radius of 1, 2 or 3, for each lane x of an aligned vector in memory.</summary>
    [MethodImpl(Jit.Inline)]
    public static T Sum<T, TRadius>(float* address)
        where T : struct, IVector<T>
        where TRadius : struct, IConstant
    {
        if (typeof(T) == typeof(Vec256) && TRadius.Value > 1)
        {
            return Unsafe.BitCast<Vector256<float>, T>(Sum256<TRadius>(address));
        }

        T sum = T.Load(address) + BothSides<T, Constant.One>(address);
        sum = TRadius.Value < 2 ? sum : sum + BothSides<T, Constant.Two>(address);
        return TRadius.Value < 3 ? sum : sum + BothSides<T, Constant.Three>(address);
    }

    /// <summary>
    /// AVX2 shifts only within halves of four lanes. With low = v[x − 4] + v[x] and high = v[x] + v[x + 4], a shift of the pair
    /// by j lanes (4·j bytes) gives v[x + j − 4] + v[x + j].
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static Vector256<float> Sum256<TRadius>(float* address)
        where TRadius : struct, IConstant
    {
        Vector256<float> before = Vector256.Load(address - 4), own = Vector256.Load(address), after = Vector256.Load(address + 4);
        Vector256<byte> low = (before + own).AsByte(), high = (own + after).AsByte();
        Vector256<float> even = Avx2.AlignRight(high, low, 8).AsSingle() + own;
        if (TRadius.Value > 2)
        {
            return even + (Avx2.AlignRight(high, low, 4).AsSingle() + Avx2.AlignRight(high, low, 12).AsSingle());
        }

        Vector256<float> left = Avx2.AlignRight(own.AsByte(), before.AsByte(), 12).AsSingle();
        Vector256<float> right = Avx2.AlignRight(after.AsByte(), own.AsByte(), 4).AsSingle();
        return even + (left + right);
    }

    /// <summary>v[x − distance] + v[x + distance].</summary>
    [MethodImpl(Jit.Inline)]
    private static T BothSides<T, TDistance>(float* address)
        where T : struct, IVector<T>
        where TDistance : struct, IConstant =>
        typeof(T) == typeof(Vec512)
            ? Unsafe.BitCast<Vector512<float>, T>(BothSides512<TDistance>((int*)address))
            : T.Load(address - TDistance.Value) + T.Load(address + TDistance.Value);

    [MethodImpl(Jit.Inline)]
    private static Vector512<float> BothSides512<TDistance>(int* address)
    {
        Vector512<int> before = Vector512.Load(address - 16), here = Vector512.Load(address);
        Vector512<int> after = Vector512.Load(address + 16);
        return typeof(TDistance) == typeof(Constant.One)
                ? Avx512F.AlignRight32(here, before, 15).AsSingle() + Avx512F.AlignRight32(after, here, 1).AsSingle()
            : typeof(TDistance) == typeof(Constant.Two)
                ? Avx512F.AlignRight32(here, before, 14).AsSingle() + Avx512F.AlignRight32(after, here, 2).AsSingle()
            : Avx512F.AlignRight32(here, before, 13).AsSingle() + Avx512F.AlignRight32(after, here, 3).AsSingle();
    }
}
