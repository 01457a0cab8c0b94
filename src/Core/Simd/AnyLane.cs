namespace EdgeSmoothing.Simd;

/// <summary>
/// Questions about all the lanes of a vector, for skipping work and ending loops. No result may depend on them.
/// </summary>
internal static unsafe class AnyLane
{
    [MethodImpl(Jit.Inline)]
    public static bool IsLess<T>(T a, T b)
        where T : struct, IVector<T>
    {
        Flags flags;
        Unsafe.SkipInit(out flags);
        T.Store((float*)&flags, T.IfLess(a, b, T.Of(1), T.Of(0)));
        long* pairs = (long*)&flags;
        long any = pairs[0] | pairs[1];
        if (T.Count >= 8)
        {
            any |= pairs[2] | pairs[3];
        }

        if (T.Count >= 16)
        {
            any |= pairs[4] | pairs[5] | pairs[6] | pairs[7];
        }

        return any != 0;
    }

    [InlineArray(Cpu.MaxLanes)]
    private struct Flags
    {
        private float _first;
    }
}
