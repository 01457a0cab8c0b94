namespace EdgeSmoothing.Noise;

/// <summary>The part of a <see cref="CellReading"/> that comes from pixels and their nearest neighbours.</summary>
internal static class CellShape
{
    /// <summary>
    /// Added to a deviation that divides, so that a flat cell reads 0. Samples run from 0 to 1, and round far below this.
    /// </summary>
    public const float Tiny = 3e-6f;

    /// <summary>The brightness, the residual and the clipped shares of one of the image's own channels.</summary>
    [MethodImpl(Jit.Hot)]
    public static void ReadChannel<T>(CellWindow<T> window, int channel, VectorList<T> reading)
        where T : struct, IVector<T>
    {
        T zero = T.Of(0), one = T.Of(1), sum = zero, black = zero, white = zero, squares = zero;
        int area = window.Side * window.Side;
        for (int i = 0; i < area; i++)
        {
            T sample = window.Pixels[i];
            sum += sample;
            black += T.IfLess(sample, T.Of(Tiny), one, zero);
            white += T.IfLess(T.Of(1 - Tiny), sample, one, zero);
        }

        for (int y = 1; y < window.Side - 1; y++)
        {
            for (int x = 1; x < window.Side - 1; x++)
            {
                T residual = window.Residual(x, y);
                squares = T.MultiplyAdd(residual, residual, squares);
            }
        }

        reading[CellReading.ChannelMean + channel] = sum * T.Of(1f / area);
        reading[CellReading.ChannelResidual + channel] = T.Sqrt(squares * PerInnerPixel(window));

        // The root makes much of the first few clipped samples.
        reading[CellReading.AtBlack + channel] = T.Sqrt(black * T.Of(1f / area));
        reading[CellReading.AtWhite + channel] = T.Sqrt(white * T.Of(1f / area));
    }

    [MethodImpl(Jit.Hot)]
    public static void ReadRepeats<T>(CellWindow<T> luma, VectorList<T> reading)
        where T : struct, IVector<T>
    {
        T count = T.Of(0);
        for (int y = 1; y < luma.Side - 1; y++)
        {
            for (int x = 1; x < luma.Side - 1; x++)
            {
                T apart = T.Abs(luma[x, y] - luma[x - 1, y]) + T.Abs(luma[x, y] - luma[x, y - 1]);
                count += T.IfLess(apart, T.Of(Tiny), T.Of(1), T.Of(0));
            }
        }

        reading[CellReading.Repeats] = count * PerInnerPixel(luma);
    }

    /// <summary>The brightness of the cell, which is the middle 4×4 pixels of a window at quarter size.</summary>
    /// <param name="unit">What takes luma to the mean of the channels.</param>
    [MethodImpl(Jit.Hot)]
    public static void ReadBrightness<T>(CellWindow<T> luma, float unit, VectorList<T> reading)
        where T : struct, IVector<T>
    {
        const int side = NoiseMap.CellSize / 4;
        int first = (luma.Side - side) / 2;
        T sum = T.Of(0), least = luma[first, first], most = least;
        for (int i = 0; i < side * side; i++)
        {
            T square = luma[first + (i % side), first + (i / side)];
            (sum, least, most) = (sum + square, T.Min(least, square), T.Max(most, square));
        }

        T mean = sum * T.Of(unit / (side * side));
        reading[CellReading.Mean] = mean;
        reading[CellReading.Darkest] = least * T.Of(unit);
        reading[CellReading.Brightest] = most * T.Of(unit);
        reading[CellReading.Headroom] = T.Max(T.Of(1) - mean, T.Of(0));
    }

    /// <summary>The direction of the gradients, and the shape of the residual r.</summary>
    [MethodImpl(Jit.Hot)]
    public static void ReadTexture<T>(CellWindow<T> luma, int scale, VectorList<T> reading)
        where T : struct, IVector<T>
    {
        T xx = T.Of(0), yy = xx, xy = xx, sizes = xx, squares = xx, cubes = xx, light = xx, lightBySquare = xx;
        for (int y = 1; y < luma.Side - 1; y++)
        {
            for (int x = 1; x < luma.Side - 1; x++)
            {
                T dx = luma[x + 1, y] - luma[x - 1, y], dy = luma[x, y + 1] - luma[x, y - 1];
                xx = T.MultiplyAdd(dx, dx, xx);
                yy = T.MultiplyAdd(dy, dy, yy);
                xy = T.MultiplyAdd(dx, dy, xy);
                T residual = luma.Residual(x, y), square = residual * residual, around = luma.Around(x, y) + luma[x, y];
                sizes += T.Abs(residual);
                squares += square;
                cubes = T.MultiplyAdd(square, residual, cubes);
                light += around;
                lightBySquare = T.MultiplyAdd(around, square, lightBySquare);
            }
        }

        T share = PerInnerPixel(luma), tiny = T.Of(Tiny), deviation = T.Sqrt(squares * share) + tiny;
        T variance = deviation * deviation;

        // (λ₁ − λ₂) / (λ₁ + λ₂) of the structure tensor.
        T spread = T.Sqrt(T.MultiplyAdd(xx - yy, xx - yy, xy * xy * T.Of(4)));
        reading[CellReading.Direction + scale] = spread / (xx + yy + (tiny * tiny / share));
        reading[CellReading.Tail + scale] = sizes * share / deviation;
        reading[CellReading.Skew + scale] = Squash(cubes * share / (variance * deviation));

        // The covariance of brightness and r², over rms r cubed.
        T covariance = T.SubtractProduct(light * share, squares, lightBySquare) * share;
        reading[CellReading.Growth + scale] = Squash(covariance / (variance * deviation * T.Of(5)));
    }

    /// <summary>The correlation of chroma's residual with luma's, in whichever hue it is greatest.</summary>
    [MethodImpl(Jit.Hot)]
    public static void ReadCoherence<T>(ReadOnlySpan<CellWindow<T>> windows, int scale, VectorList<T> reading)
        where T : struct, IVector<T>
    {
        CellWindow<T> luma = windows[0], first = windows[1], second = windows[2];
        T lumaSquares = T.Of(Tiny * Tiny), chromaSquares = lumaSquares, withFirst = T.Of(0), withSecond = withFirst;
        for (int y = 1; y < luma.Side - 1; y++)
        {
            for (int x = 1; x < luma.Side - 1; x++)
            {
                T own = luma.Residual(x, y), a = first.Residual(x, y), b = second.Residual(x, y);
                lumaSquares = T.MultiplyAdd(own, own, lumaSquares);
                chromaSquares += T.MultiplyAdd(a, a, b * b);
                withFirst = T.MultiplyAdd(own, a, withFirst);
                withSecond = T.MultiplyAdd(own, b, withSecond);
            }
        }

        reading[CellReading.Coherence + scale] =
            T.Sqrt(T.MultiplyAdd(withFirst, withFirst, withSecond * withSecond) / (lumaSquares * chromaSquares));
    }

    [MethodImpl(Jit.Inline)]
    private static T PerInnerPixel<T>(CellWindow<T> window)
        where T : struct, IVector<T> => T.Of(1f / ((window.Side - 2) * (window.Side - 2)));

    /// <summary>x / (1 + |x|), which keeps a ratio that has no bound between −1 and 1.</summary>
    [MethodImpl(Jit.Inline)]
    private static T Squash<T>(T x)
        where T : struct, IVector<T> => x / (T.Of(1) + T.Abs(x));
}
