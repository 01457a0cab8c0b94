using System.Numerics;

namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>The mean and central moments of every window along a row, at a cost that does not depend on its size.</summary>
internal sealed unsafe class WindowMoments
{
    /// <summary>
    /// Channel c has the planes from c·PerChannel on: its mean, variance, third and fourth moment, and in colour its
    /// covariance with the next channel.
    /// </summary>
    public const int Mean = 0, Variance = 1, Third = 2, Fourth = 3, Covariance = 4, PerChannel = 5;

    private readonly int _channels;
    private readonly SummedTable _table;

    public WindowMoments(Scratch scratch, int channels, Extent size, Extent halo)
    {
        _channels = channels;
        int planes = channels == 1 ? Covariance : channels * PerChannel;
        _table = new SummedTable(scratch, planes, size, halo);
        Row = new Block(scratch, planes, new(size.X, 1, 1), default);
    }

    /// <summary>The moments that <see cref="Measure"/> found last.</summary>
    public Block Row { get; }

    public void Prepare(Block samples, Extent size)
    {
        for (int c = 0; c < _channels; c++)
        {
            _table.BuildPowers(c * PerChannel, samples, size, c);
            if (_channels > 1)
            {
                _table.Build((c * PerChannel) + Covariance, samples, size, c, times: (c + 1) % _channels);
            }
        }
    }

    /// <param name="width">A multiple of <see cref="Cpu.MaxLanes"/>.</param>
    [MethodImpl(Jit.Hot)]
    public void Measure(TwoClassWindow window, int y, int z, int width)
    {
        BoxSums boxes = _table.Boxes(y, z, width, window.Reach, window.Reach);
        Vector<double> share = new(1.0 / window.Count), three = new(3), four = new(4), six = new(6);
        nint plane = Row.ChannelStride;
        for (nint c = 0; c < _channels; c++)
        {
            nint own = c * PerChannel, next = (c + 1) % _channels * PerChannel;
            float* target = Row.Address(0, 0, 0, width) + (own * plane);
            for (nint x = 0; x < width; x += Vector<double>.Count)
            {
                // From the means of the powers: S² = x² − m², k = x³ − 3·m·S² − m³, and m₄ = x⁴ − 4·m·k − 6·m²·S² − m⁴.
                Vector<double> m = boxes.At(own + Mean, x) * share, m2 = m * m, s = (boxes.At(own + Variance, x) * share) - m2;
                Vector<double> k = (boxes.At(own + Third, x) * share) - (m * ((s * three) + m2));
                Vector<double> fourth = (boxes.At(own + Fourth, x) * share) - (m * ((k * four) + (m * ((s * six) + m2))));
                BoxSums.Store(target + (Mean * plane) + x, m);
                BoxSums.Store(target + (Variance * plane) + x, s);
                BoxSums.Store(target + (Third * plane) + x, k);
                BoxSums.Store(target + (Fourth * plane) + x, fourth);
                if (next != own)
                {
                    Vector<double> products = boxes.At(own + Covariance, x) - (m * boxes.At(next + Mean, x));
                    BoxSums.Store(target + (Covariance * plane) + x, products * share);
                }
            }
        }
    }
}
