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

    /// <summary>The factor in each cell.</summary>
    [MethodImpl(Jit.Hot)]
    public float[] Factors()
    {
        var factors = new float[_cells.Count];
        Span<double> line = stackalloc double[Side];
        for (int row = 0, cell = 0; cell < factors.Length; row++)
        {
            line.Clear();
            for (int corner = 0; corner < 4; corner++)
            {
                (int first, double share) = LineBeside(row, corner);
                for (int node = 0; node < Side; node++)
                {
                    line[node] += share * _nodes[first + node];
                }
            }

            for (int x = 0; x < _cells.X; x++, cell++)
            {
                (int node, double beyond) = Along(x, _cells.X);
                factors[cell] = (float)double.Lerp(line[node], line[node + 1], beyond);
            }
        }

        return factors;
    }

    /// <summary>
    /// Multiplies each node by the weighted mean, around it, of what the trend still falls short of each cell's ratio by.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Improve(float[] weights, float[] ratios)
    {
        float[] factors = Factors();
        double[] sums = new double[_nodes.Length], totals = new double[_nodes.Length];
        Span<double> lineSums = stackalloc double[Side], lineTotals = stackalloc double[Side];
        for (int row = 0, cell = 0; cell < weights.Length; row++)
        {
            lineSums.Clear();
            lineTotals.Clear();
            for (int x = 0; x < _cells.X; x++, cell++)
            {
                (int node, double beyond) = Along(x, _cells.X);
                double excess = (ratios[cell] / factors[cell]) - 1, far = beyond * weights[cell], near = weights[cell] - far;
                lineSums[node] += near * excess;
                lineSums[node + 1] += far * excess;
                lineTotals[node] += near;
                lineTotals[node + 1] += far;
            }

            for (int corner = 0; corner < 4; corner++)
            {
                (int first, double share) = LineBeside(row, corner);
                for (int node = 0; node < Side; node++)
                {
                    sums[first + node] += share * lineSums[node];
                    totals[first + node] += share * lineTotals[node];
                }
            }
        }

        for (int node = 0; node < _nodes.Length; node++)
        {
            _nodes[node] *= 1 + (sums[node] / (totals[node] + Prior));
        }
    }

    /// <summary>The node before a cell on one axis, and how far the cell lies towards the next.</summary>
    [MethodImpl(Jit.Inline)]
    private static (int Node, double Beyond) Along(int index, int length)
    {
        double place = (index + 0.5) * (Side - 1) / length;
        return ((int)place, place - (int)place);
    }

    /// <summary>Where one of the four lines of nodes around a row of cells begins, and its share in that row.</summary>
    [MethodImpl(Jit.Inline)]
    private (int First, double Share) LineBeside(int row, int corner)
    {
        (int y, double down) = Along(row % _cells.Y, _cells.Y);
        (int z, double deep) = Along(row / _cells.Y, _cells.Z);
        (int behind, int below) = Math.DivRem(corner, 2);
        return ((((z + behind) * Side) + y + below) * Side, (below == 1 ? down : 1 - down) * (behind == 1 ? deep : 1 - deep));
    }
}
