using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace EdgeSmoothing.Compute;

/// <summary>
/// Neighbours along a row, taken from vectors that are already in registers. An unaligned load straddles two cache
/// lines and stalls behind a recent store, so this is faster, and lets one loop do what would take two.
/// </summary>
#pragma warning disable CA1857 // The counts are constants once these methods are inlined.
internal static class Lanes
{
    /// <summary>
    /// For each lane of <paramref name="current"/>, the sum of the samples at a constant distance of 1 to 3 on either side.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static T BothSides<T>(T previous, T current, T next, byte distance)
        where T : struct, IVector<T>
    {
        if (typeof(T) == typeof(Vec512))
        {
            Vector512<int> before =
                Unsafe.BitCast<T, Vector512<int>>(previous), here = Unsafe.BitCast<T, Vector512<int>>(current);
            Vector512<int> left = Avx512F.AlignRight32(here, before, (byte)(16 - distance));
            Vector512<int> right = Avx512F.AlignRight32(Unsafe.BitCast<T, Vector512<int>>(next), here, distance);
            return Unsafe.BitCast<Vector512<float>, T>(left.AsSingle() + right.AsSingle());
        }

        if (typeof(T) == typeof(Vec256))
        {
            // AVX2 shifts only within halves, so each half is first paired with its neighbour.
            Vector256<byte> here = Unsafe.BitCast<T, Vector256<byte>>(current);
            Vector256<byte> before = Avx2.Permute2x128(Unsafe.BitCast<T, Vector256<byte>>(previous), here, 0x21);
            Vector256<byte> after = Avx2.Permute2x128(here, Unsafe.BitCast<T, Vector256<byte>>(next), 0x21);
            Vector256<byte> left = Avx2.AlignRight(
                here, before, (byte)(16 - (4 * distance))), right = Avx2.AlignRight(after, here, (byte)(4 * distance));
            return Unsafe.BitCast<Vector256<float>, T>(left.AsSingle() + right.AsSingle());
        }

        Vector128<byte> middle = Unsafe.BitCast<T, Vector128<byte>>(current);
        return Unsafe.BitCast<Vector128<float>, T>(
            Window(Unsafe.BitCast<T, Vector128<byte>>(previous), middle, (byte)(16 - (4 * distance)))
            + Window(middle, Unsafe.BitCast<T, Vector128<byte>>(next), (byte)(4 * distance)));
    }

    [MethodImpl(Jit.Inline)]
    private static Vector128<float> Window(Vector128<byte> low, Vector128<byte> high, byte offset) => (
        Ssse3.IsSupported ? Ssse3.AlignRight(high, low, offset)
        : AdvSimd.IsSupported ? AdvSimd.ExtractVector128(low, high, offset)
        : PortableWindow(low, high, offset)).AsSingle();

    private static Vector128<byte> PortableWindow(Vector128<byte> low, Vector128<byte> high, byte offset)
    {
        Span<byte> both = stackalloc byte[32];
        Vector256.Create(low, high).CopyTo(both);
        return Vector128.Create<byte>(both[offset..]);
    }
}
