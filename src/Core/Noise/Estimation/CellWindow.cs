namespace EdgeSmoothing.Noise;

/// <summary>One channel's square of pixels around each of several cells, with a cell in each lane.</summary>
internal readonly struct CellWindow<T>(VectorList<T> pixels, int side)
    where T : struct, IVector<T>
{
    public VectorList<T> Pixels => pixels;

    public int Side => side;

    public T this[int x, int y]
    {
        [MethodImpl(Jit.Inline)]
        get => pixels[(y * side) + x];
    }

    /// <summary>The sum of a pixel's four neighbours.</summary>
    [MethodImpl(Jit.Inline)]
    public T Around(int x, int y) => this[x - 1, y] + this[x + 1, y] + (this[x, y - 1] + this[x, y + 1]);

    /// <summary>(4·pixel − its four neighbours) / √20: 0 on a slope, and as strong as white noise is.</summary>
    [MethodImpl(Jit.Inline)]
    public T Residual(int x, int y) => T.MultiplyAdd(this[x, y], T.Of(4), T.Of(0) - Around(x, y)) * T.Of(0.2236068f);
}
