using System.Numerics;
using static EdgeSmoothing.Filters.Global.ChirpFourier;

namespace EdgeSmoothing.Filters.Global;

/// <summary>
/// Xₖ = Σ xₙ·cos(π·k·(n + ½) / N) down columns of any height N, and its inverse, by one Fourier transform of that length
/// (Makhoul, 1980). Let v be the even samples followed by the odd ones backwards, V its transform, and wₖ = exp(−iπ·k / 2N).
/// Then
/// <code>
/// Xₖ = (wₖ·Vₖ + V_(N−k) / wₖ) / 2        Vₖ = (Xₖ − i·X_(N−k)) / wₖ, with X_N = 0
/// </code>
/// Both hold for complex samples too, so half of a strip's columns travel as the imaginary parts of the others.
/// </summary>
internal sealed unsafe class ColumnDct
{
    private readonly ChirpFourier _fourier;
    private readonly int _length;

    /// <summary>For each row, how it is made before the convolution and after it.</summary>
    private readonly Blend[] _before, _after;

    public ColumnDct(ChirpFourier fourier, bool inverse)
    {
        (_fourier, _length) = (fourier, fourier.Chirp.Length);
        (Complex[] c, int n) = (fourier.Chirp, _length);
        (_before, _after) = (new Blend[n], new Blend[n]);
        for (int k = 0; k < n; k++)
        {
            (Complex w, int mirror) = (Turn(-0.5 * k / n), (n - k) % n);
            int sample = 2 * k < n ? 2 * k : (2 * (n - k)) - 1;
            if (inverse)
            {
                // An inverse transform is a forward one read backwards, over N.
                _before[k] = new(k, Pair(c[k] / w), mirror, k == 0 ? default : Pair(-Complex.ImaginaryOne * c[k] / w));
                _after[sample] = new(mirror, Pair(c[mirror] / n), mirror, default);
            }
            else
            {
                _before[k] = new(sample, Pair(c[k]), sample, default);
                _after[k] = new(k, Pair(c[k] * w / 2), mirror, Pair(c[mirror] / w / 2));
            }
        }
    }

    /// <summary>Transforms every channel of a picture in place.</summary>
    public void Apply(Raster picture, Work work) =>
        Scheduler.ForEachTile(work, new TileGrid(picture.Size, new(RowLength, _length, 1)), scratch =>
        {
            int used = _length * RowLength, all = _fourier.Rows * RowLength;
            FloatBuffer columns = scratch.Floats(used), rows = scratch.Floats(all);
            return [MethodImpl(Jit.Hot)] (strip) =>
            {
                for (int channel = 0; channel < picture.Channels; channel++)
                {
                    // Lanes without a column are zeros, since they take part in their partners' rounding.
                    columns.Span.Clear();
                    rows.Span[used..].Clear();
                    for (int y = 0; y < _length; y++)
                    {
                        picture.Row(channel, y, 0).Slice(strip.X, strip.Width).CopyTo(columns.Span[(y * RowLength)..]);
                    }

                    Cpu.Run(new Transform(this, columns.Address(0, used), rows.Address(0, all)));
                    for (int y = 0; y < _length; y++)
                    {
                        columns.Span.Slice(y * RowLength, strip.Width).CopyTo(picture.Row(channel, y, 0)[strip.X..]);
                    }
                }
            };
        });

    /// <summary>One row times a complex factor, plus another times another.</summary>
    private readonly record struct Blend(int Row, Vector2 Factor, int OtherRow, Vector2 OtherFactor);

    private readonly struct Transform(ColumnDct dct, float* columns, float* rows) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            Mix<T>(rows, columns, dct._before);
            dct._fourier.Convolve<T>(rows, 0, dct._fourier.Rows);
            Mix<T>(columns, rows, dct._after);
        }

        [MethodImpl(Jit.Hot)]
        private static void Mix<T>(float* target, float* source, Blend[] blends)
            where T : struct, IVector<T>
        {
            foreach (Blend blend in blends)
            {
                float* a = source + ((nint)blend.Row * RowLength), b = source + ((nint)blend.OtherRow * RowLength);
                for (nint x = 0; x < Sequences; x += T.Count)
                {
                    (T aRe, T aIm) = Times(T.Load(a + x), T.Load(a + Sequences + x), blend.Factor);
                    (T bRe, T bIm) = Times(T.Load(b + x), T.Load(b + Sequences + x), blend.OtherFactor);
                    T.Store(target + x, aRe + bRe);
                    T.Store(target + Sequences + x, aIm + bIm);
                }

                target += RowLength;
            }
        }
    }
}
