using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeSmoothing.Simd;

/// <summary>Code written once for every vector width.</summary>
internal interface IVectorKernel
{
    void Run<T>()
        where T : struct, IVector<T>;
}

/// <summary>Picks the widest vector that this processor runs at full speed.</summary>
internal static class Cpu
{
    /// <summary>Lanes in the widest vector. Scratch rows are padded to a multiple of it on every processor.</summary>
    public const int MaxLanes = 16;

    /// <summary>In bytes.</summary>
    public const int CacheLine = 64;

    public static int Bits
    {
        [MethodImpl(Jit.Inline)]
        get => Vector512.IsHardwareAccelerated && Avx512F.IsSupported ? 512 : Avx2.IsSupported ? 256 : 128;
    }

    [MethodImpl(Jit.Inline)]
    public static void Run<TKernel>(TKernel kernel)
        where TKernel : IVectorKernel
    {
        if (Bits == 512)
        {
            kernel.Run<Vec512>();
        }
        else if (Bits == 256)
        {
            kernel.Run<Vec256>();
        }
        else
        {
            kernel.Run<Vec128>();
        }
    }

    /// <summary>Rounds a count up to whole vectors of the widest kind.</summary>
    [MethodImpl(Jit.Inline)]
    public static int Pad(int count) => (count + MaxLanes - 1) & -MaxLanes;
}
