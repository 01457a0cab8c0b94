namespace EdgeSmoothing.Noise;

/// <summary>The part of a <see cref="CellReading"/> that comes from 8×8 DCTs, of blocks four pixels apart.</summary>
internal sealed unsafe class CellBands(Scratch scratch)
{
    private const int Lanes = Cpu.MaxLanes, Size = Dct8.Size, Area = Size * Size, Step = 4;

    /// <summary>The bands before this one are the fine ones.</summary>
    private const int FirstCoarse = 3;

    /// <summary>The least √(u² + v²) of each band.</summary>
    private static readonly double[] Edges = [7.5, 6, 4.5, 3, 2, 1];

    private static readonly int[][] Members = [.. Edges.Select((_, band) => Coefficients((u, v) => BandOf(u, v) == band))];
    private static readonly int[] AlongRows = Coefficients((u, v) => u >= 4 && v <= 1);
    private static readonly int[] AlongColumns = Coefficients((u, v) => v >= 4 && u <= 1);

    private readonly FloatBuffer _columns = scratch.Floats(Size * NoiseMap.CellSize * Lanes);
    private readonly FloatBuffer _block = scratch.Floats(Area * Lanes);
    private readonly FloatBuffer _squares = scratch.Floats(Area * Lanes), _sizes = scratch.Floats(Area * Lanes);

    /// <summary>The band of a coefficient; −1 for the mean.</summary>
    public static int BandOf(int u, int v) => Array.FindIndex(Edges, edge => double.Hypot(u, v) >= edge);

    /// <summary>Reads luma from one window, or chroma from two.</summary>
    [MethodImpl(Jit.Hot)]
    public void Read<T>(ReadOnlySpan<CellWindow<T>> windows, int component, int scale, VectorList<T> reading)
        where T : struct, IVector<T>
    {
        VectorList<T> squares = List<T>(_squares), sizes = List<T>(_sizes);
        _squares.Span.Clear();
        _sizes.Span.Clear();
        T least = T.Of(float.MaxValue), most = T.Of(0);
        int blocks = 0;
        foreach (CellWindow<T> window in windows)
        {
            blocks += AddBlocks(window, ref least, ref most);
        }

        // A mean of 2×2 pixels has half the deviation of their orthonormal coefficient.
        T gain = T.Of(1 << scale), fine = T.Of(0), coarse = fine;
        for (int band = 0; band < CellReading.Bands; band++)
        {
            T deviation = T.Sqrt(Mean(squares, Members[band], blocks));
            T evenness = Mean(sizes, Members[band], blocks) / (deviation + T.Of(CellShape.Tiny));
            reading[CellReading.Band(component, scale, band)] = deviation * gain;
            (fine, coarse) = band < FirstCoarse ? (fine + evenness, coarse) : (fine, coarse + evenness);
        }

        int place = CellReading.Evenness + (2 * ((component * CellReading.Scales) + scale));
        reading[place] = fine * T.Of(1f / FirstCoarse);
        reading[place + 1] = coarse * T.Of(1f / (CellReading.Bands - FirstCoarse));
        if (component == 0 && scale < 2)
        {
            reading[CellReading.QuietestBlock + scale] = T.Sqrt(least * T.Of(1f / (Area - 1))) * gain;
            reading[CellReading.BusiestBlock + scale] = T.Sqrt(most * T.Of(1f / (Area - 1))) * gain;
        }

        if (component == 0 && scale == 0)
        {
            T rows = Mean(squares, AlongRows, blocks), columns = Mean(squares, AlongColumns, blocks);
            reading[CellReading.AlongAxes] = T.Sqrt(T.Max(rows, columns));
            reading[CellReading.AlongAxes + 1] = T.Sqrt(T.Min(rows, columns));
        }
    }

    private static int[] Coefficients(Func<int, int, bool> contains) =>
        [.. Enumerable.Range(0, Area).Where(i => contains(i % Size, i / Size))];

    [MethodImpl(Jit.Inline)]
    private static VectorList<T> List<T>(FloatBuffer buffer)
        where T : struct, IVector<T> => new(buffer.Address(0, Area * T.Count), T.Count);

    [MethodImpl(Jit.Inline)]
    private static T Mean<T>(VectorList<T> sums, int[] members, int blocks)
        where T : struct, IVector<T>
    {
        T sum = T.Of(0);
        foreach (int i in members)
        {
            sum += sums[i];
        }

        return sum * T.Of(1f / (members.Length * blocks));
    }

    /// <summary>Adds c² and |c| of every block to their sums, and returns how many blocks there were.</summary>
    /// <param name="least">The least energy of any block so far, its mean aside.</param>
    [MethodImpl(Jit.Hot)]
    private int AddBlocks<T>(CellWindow<T> window, ref T least, ref T most)
        where T : struct, IVector<T>
    {
        VectorList<T> squares = List<T>(_squares), sizes = List<T>(_sizes), block = List<T>(_block);
        int side = window.Side, blocks = 0;
        nint pixel = window.Pixels.Stride;
        float* columns = _columns.Address(0, Size * side * T.Count);
        for (int y = 0; y + Size <= side; y += Step)
        {
            // The blocks of a row share their column transforms.
            Dct8.Forward<T>(
                new(window.Pixels.From(y * side).Start, side * pixel, pixel), new(columns, side * T.Count, T.Count), side);
            for (int x = 0; x + Size <= side; x += Step, blocks++)
            {
                Dct8.Forward<T>(
                    new(columns + (x * T.Count), T.Count, side * T.Count), new(block.Start, T.Count, Size * T.Count), Size);
                T energy = T.Of(0);
                for (int i = 1; i < Area; i++)
                {
                    T coefficient = block[i], square = coefficient * coefficient;
                    squares[i] += square;
                    sizes[i] += T.Abs(coefficient);
                    energy += square;
                }

                (least, most) = (T.Min(least, energy), T.Max(most, energy));
            }
        }

        return blocks;
    }
}
