using System.Numerics;

namespace EdgeSmoothing.Metrics;

/// <summary>
/// SSIM as Wang, Bovik, Sheikh and Simoncelli define it: an 11×11 Gaussian window of deviation 1.5, at every position
/// where it fits, averaged over channels and pages. The window shrinks for a smaller image. It works in doubles,
/// because a variance taken from raw moments loses the fourth decimal in floats.
/// </summary>
internal sealed class StructuralSimilarity
{
    private const int Window = 11;
    private const int StripHeight = 128;
    private const int Moments = 4;
    private const double C1 = 0.01 * 255 * 0.01 * 255, C2 = 0.03 * 255 * 0.03 * 255;

    private readonly ImagePair _pair;
    private readonly double[] _across;
    private readonly double[] _down;
    private readonly int _positions;

    // Per moment (a, b, a² + b², ab): one input row, the last rows blurred across, and their blur downwards.
    private readonly double[][] _input;
    private readonly double[][][] _recent;
    private readonly double[][] _local;

    private StructuralSimilarity(ImagePair pair)
    {
        _pair = pair;
        (_across, _down) = (Taps(pair.Size.X), Taps(pair.Size.Y));
        _positions = pair.Size.X - _across.Length + 1;
        _input = NewRows(pair.Size.X);
        _recent = [.. _down.Select(_ => NewRows(_positions))];
        _local = NewRows(_positions);
    }

    /// <summary>NaN if every window holds a pixel that does not count.</summary>
    public static double Mean(ImagePair pair, Work work)
    {
        var strips = new TileGrid(new(1, pair.Size.Y - Math.Min(Window, pair.Size.Y) + 1, pair.Size.Z), new(1, StripHeight, 1));
        var totals = new (double Sum, long Count)[strips.Count * pair.Channels];
        Scheduler.For(work, totals.Length, _ =>
        {
            var worker = new StructuralSimilarity(pair);
            return i => totals[i] = worker.SumStrip(strips[i / pair.Channels], i % pair.Channels);
        });
        return totals.Sum(total => total.Sum) / totals.Sum(total => total.Count);
    }

    private static double[][] NewRows(int length) => [.. Enumerable.Range(0, Moments).Select(_ => new double[length])];

    private static double[] Taps(int available)
    {
        int count = Math.Min(Window, available);
        double[] taps =
            [.. Enumerable.Range(0, count).Select(i => Math.Exp(-Math.Pow(i - ((count - 1) / 2.0), 2) / (2 * 1.5 * 1.5)))];
        double sum = taps.Sum();
        return [.. taps.Select(tap => tap / sum)];
    }

    [MethodImpl(Jit.Hot)]
    private static void AddScaled(Span<double> target, ReadOnlySpan<double> source, double factor)
    {
        int x = 0;
        for (; x <= target.Length - Vector<double>.Count; x += Vector<double>.Count)
        {
            (new Vector<double>(target[x..]) + (new Vector<double>(source[x..]) * factor)).CopyTo(target[x..]);
        }

        for (; x < target.Length; x++)
        {
            target[x] += source[x] * factor;
        }
    }

    [MethodImpl(Jit.Hot)]
    private (double Sum, long Count) SumStrip(Tile strip, int channel)
    {
        (double sum, long count) = (0, 0);
        for (int row = 0; row < strip.Height + _down.Length - 1; row++)
        {
            BlurAcross(channel, strip.Y + row, strip.Z, _recent[row % _down.Length]);
            if (row < _down.Length - 1)
            {
                continue;
            }

            for (int moment = 0; moment < Moments; moment++)
            {
                Array.Clear(_local[moment]);
                for (int tap = 0; tap < _down.Length; tap++)
                {
                    AddScaled(_local[moment], _recent[(row + 1 + tap) % _down.Length][moment], _down[tap]);
                }
            }

            for (int x = 0; x < _positions; x++)
            {
                double a = _local[0][x], b = _local[1][x], product = a * b, squares = (a * a) + (b * b);
                double ssim = ((2 * product) + C1) * ((2 * (_local[3][x] - product)) + C2)
                    / ((squares + C1) * (_local[2][x] - squares + C2));
                if (!double.IsNaN(ssim))
                {
                    (sum, count) = (sum + ssim, count + 1);
                }
            }
        }

        return (sum, count);
    }

    [MethodImpl(Jit.Hot)]
    private void BlurAcross(int channel, int y, int z, double[][] target)
    {
        double[] a = _input[0], b = _input[1], squares = _input[2], products = _input[3];
        _pair.ReadRow(channel, y, z, a, b);
        for (int x = 0; x < a.Length; x++)
        {
            (squares[x], products[x]) = ((a[x] * a[x]) + (b[x] * b[x]), a[x] * b[x]);
        }

        for (int moment = 0; moment < Moments; moment++)
        {
            Array.Clear(target[moment]);
            for (int tap = 0; tap < _across.Length; tap++)
            {
                AddScaled(target[moment], _input[moment].AsSpan(tap), _across[tap]);
            }
        }
    }
}
