namespace EdgeSmoothing.Filters.NonLocal;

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

    [MethodImpl(Jit.Inline)]
    public T SquaredDistance(float* other, nint plane)
    {
        T difference = First - T.Load(other), sum = difference * difference;
        if (TChannels.Value == 3)
        {
            difference = Second - T.Load(other + plane);
            sum = T.MultiplyAdd(difference, difference, sum);
            difference = Third - T.Load(other + plane + plane);
            sum = T.MultiplyAdd(difference, difference, sum);
        }

        return sum;
    }
}
