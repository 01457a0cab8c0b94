namespace EdgeSmoothing.Filters.Global;

/// <summary>sum + (scale·a − scale·b)². Scaling first keeps the difference of the largest floats finite.</summary>
internal readonly struct AddSquare(float scale) : IFormula
{
    [MethodImpl(Jit.Inline)]
    public T Apply<T>(T a, T b, T sum)
        where T : struct, IVector<T>
    {
        T difference = (a * T.Of(scale)) - (b * T.Of(scale));
        return T.MultiplyAdd(difference, difference, sum);
    }
}
