namespace EdgeSmoothing.Simd;

/// <summary>A vector of grey or colour pixels, held in registers.</summary>
internal readonly unsafe struct PixelVector<T, TChannels>
    where T : struct, IVector<T>
    where TChannels : struct, IConstant
{
    public readonly T First, Second, Third;

    [MethodImpl(Jit.Inline)]
    public PixelVector(float* source, nint plane)
    {
        First = T.Load(source);
        Second = TChannels.Value == 3 ? T.Load(source + plane) : First;
        Third = TChannels.Value == 3 ? T.Load(source + plane + plane) : First;
    }

    /// <summary>Summed over the channels, which lie <paramref name="plane"/> apart.</summary>
    [MethodImpl(Jit.Inline)]
    public static T SquaredDistance(float* p, float* q, nint plane)
    {
        T difference = T.Load(p) - T.Load(q), sum = difference * difference;
        if (TChannels.Value == 3)
        {
            difference = T.Load(p + plane) - T.Load(q + plane);
            sum = T.MultiplyAdd(difference, difference, sum);
            difference = T.Load(p + (2 * plane)) - T.Load(q + (2 * plane));
            sum = T.MultiplyAdd(difference, difference, sum);
        }

        return sum;
    }
}
