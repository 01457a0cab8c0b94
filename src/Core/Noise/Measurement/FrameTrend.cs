namespace EdgeSmoothing.Noise;

/// <summary>
/// A factor that varies slowly across the frame, as a lens or a coil makes noise do: linear between a few nodes along each
/// axis. It is too coarse to hold anything of one picture's content.
/// </summary>
internal sealed class FrameTrend
{
    private const int Side = 5;

    /// <summary>Each node is drawn towards 1 as if by this many more cells, so one that few cells reach stays near it.</summary>
    private const double Prior = 0.5;

    private readonly Extent _cells;
    private readonly double[] _nodes;

    /// <summary>Begins as 1 everywhere.</summary>
    public FrameTrend(Extent cells)
    {
        (_cells, _nodes) = (cells, new double[Side * Side * Side]);
        Array.Fill(_nodes, 1);
    }

    /// <summary>
    /// Multiplies each node by the weighted mean, around it, of what the trend still falls short of a ratio by.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Improve(float[] weights, Func<int, double> ratioOf)
    {
        double[] sums = new double[_nodes.Length], totals = new double[_nodes.Length];
        for (int cell = 0; cell < weights.Length; cell++)
        {
            double excess = (ratioOf(cell) / At(cell)) - 1;
            for (int corner = 0; corner < 8; corner++)
            {
                (int node, double share) = Corner(cell, corner);
                sums[node] += share * weights[cell] * excess;
                totals[node] += share * weights[cell];
            }
        }

        for (int node = 0; node < _nodes.Length; node++)
        {
            _nodes[node] *= 1 + (sums[node] / (totals[node] + Prior));
        }
    }

    [MethodImpl(Jit.Hot)]
    public double At(int cell)
    {
        double sum = 0;
        for (int corner = 0; corner < 8; corner++)
        {
            (int node, double share) = Corner(cell, corner);
            sum += share * _nodes[node];
        }

        return sum;
    }

    /// <summary>One of the eight nodes around a cell, and its share in it.</summary>
    [MethodImpl(Jit.Inline)]
    private (int Node, double Share) Corner(int cell, int corner)
    {
        (int x, double across) = Along(cell % _cells.X, _cells.X, corner & 1);
        (int y, double down) = Along(cell / _cells.X % _cells.Y, _cells.Y, (corner >> 1) & 1);
        (int z, double deep) = Along(cell / _cells.X / _cells.Y, _cells.Z, corner >> 2);
        return ((((z * Side) + y) * Side) + x, across * down * deep);

        static (int Node, double Share) Along(int index, int length, int far)
        {
            double place = (index + 0.5) * (Side - 1) / length, beyond = place - (int)place;
            return ((int)place + far, far == 1 ? beyond : 1 - beyond);
        }
    }
}
