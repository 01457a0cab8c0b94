using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace EdgeSmoothing.Filters.Global;

/// <summary>
/// The Fourier transform of any length N, by Bluestein's method, for many sequences side by side. With the chirp
/// cₙ = exp(−iπ·n²/N), the transform of v is cₖ·Σ vₙ·cₙ / cₖ₋ₙ. That sum is a convolution, which transforms of a power of two
/// compute. A row holds one term of every sequence: <see cref="Sequences"/> real parts, and then as many imaginary parts.
/// </summary>
internal sealed unsafe class ChirpFourier
{
    public const int Sequences = 2 * Cpu.MaxLanes, RowLength = 2 * Sequences;

    /// <summary>exp(−2πi·k / Rows), and the transform of 1 / c in the order that <see cref="Convolve"/> reaches it.</summary>
    private readonly Vector2[] _twiddles, _response;

    public ChirpFourier(int length)
    {
        // Lags run from 1 − N to N − 1, and the two furthest have the same chirp, so they may share a place.
        Rows = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, (2 * length) - 2));
        Chirp = [.. Enumerable.Range(0, length).Select(n => Turn(-((long)n * n % (2 * length)) / (double)length))];
        _twiddles = [.. Enumerable.Range(0, Rows / 2).Select(k => Pair(Turn(-2.0 * k / Rows)))];
        var lags = new Complex[Rows];
        for (int n = 0; n < length; n++)
        {
            lags[n] = lags[(Rows - n) % Rows] = Complex.Conjugate(Chirp[n]) / Rows;
        }

        Fourier.Forward(lags, FourierOptions.NoScaling);
        _response = [.. Enumerable.Range(0, Rows).Select(k => Pair(lags[BitsReversed(k)]))];
    }

    /// <summary>How many rows the convolution takes.</summary>
    public int Rows { get; }

    public Complex[] Chirp { get; }

    /// <summary>exp(iπ·halfTurns).</summary>
    public static Complex Turn(double halfTurns) => new(double.CosPi(halfTurns), double.SinPi(halfTurns));

    public static Vector2 Pair(Complex value) => new((float)value.Real, (float)value.Imaginary);

    /// <summary>(re + i·im)·factor.</summary>
    [MethodImpl(Jit.Inline)]
    public static (T Re, T Im) Times<T>(T re, T im, Vector2 factor)
        where T : struct, IVector<T>
    {
        T x = T.Of(factor.X), y = T.Of(factor.Y);
        return (T.SubtractProduct(im, y, re * x), T.MultiplyAdd(re, y, im * x));
    }

    /// <summary>
    /// Convolves rows with 1 / c, in place. Halving by frequency on the way down leaves the spectrum in bit-reversed order, and
    /// doubling on the way up expects it so. Going depth first keeps the shorter transforms in the cache.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Convolve<T>(float* rows, int first, int count)
        where T : struct, IVector<T>
    {
        if (count == 1)
        {
            for (float* a = rows + ((nint)first * RowLength), end = a + Sequences; a < end; a += T.Count)
            {
                (T re, T im) = Times(T.Load(a), T.Load(a + Sequences), _response[first]);
                T.Store(a, re);
                T.Store(a + Sequences, im);
            }

            return;
        }

        int half = count / 2;
        Split<T>(rows + ((nint)first * RowLength), half);
        Convolve<T>(rows, first, half);
        Convolve<T>(rows, first + half, half);
        Merge<T>(rows + ((nint)first * RowLength), half);
    }

    /// <summary>(a, b) becomes (a + b, (a − b)·twiddle).</summary>
    [MethodImpl(Jit.Inline)]
    private void Split<T>(float* rows, int half)
        where T : struct, IVector<T>
    {
        for (int k = 0, step = _twiddles.Length / half; k < half; k++, rows += RowLength)
        {
            Vector2 twiddle = _twiddles[k * step];
            for (float* a = rows, b = rows + ((nint)half * RowLength); a < rows + Sequences; a += T.Count, b += T.Count)
            {
                T aRe = T.Load(a), aIm = T.Load(a + Sequences), bRe = T.Load(b), bIm = T.Load(b + Sequences);
                (T re, T im) = Times(aRe - bRe, aIm - bIm, twiddle);
                T.Store(a, aRe + bRe);
                T.Store(a + Sequences, aIm + bIm);
                T.Store(b, re);
                T.Store(b + Sequences, im);
            }
        }
    }

    /// <summary>(a, b) becomes (a + b / twiddle, a − b / twiddle).</summary>
    [MethodImpl(Jit.Inline)]
    private void Merge<T>(float* rows, int half)
        where T : struct, IVector<T>
    {
        for (int k = 0, step = _twiddles.Length / half; k < half; k++, rows += RowLength)
        {
            Vector2 inverse = _twiddles[k * step] * new Vector2(1, -1);
            for (float* a = rows, b = rows + ((nint)half * RowLength); a < rows + Sequences; a += T.Count, b += T.Count)
            {
                T aRe = T.Load(a), aIm = T.Load(a + Sequences);
                (T re, T im) = Times(T.Load(b), T.Load(b + Sequences), inverse);
                T.Store(a, aRe + re);
                T.Store(a + Sequences, aIm + im);
                T.Store(b, aRe - re);
                T.Store(b + Sequences, aIm - im);
            }
        }
    }

    private int BitsReversed(int index)
    {
        int reversed = 0;
        for (int bit = 1; bit < Rows; bit *= 2)
        {
            reversed = (2 * reversed) + ((index & bit) == 0 ? 0 : 1);
        }

        return reversed;
    }
}
