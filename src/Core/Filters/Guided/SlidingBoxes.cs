using System.Numerics;

namespace EdgeSmoothing.Filters.Guided;

/// <summary>
/// The means of channels, and of products of two, over a box that slides through a tile. The tile is fed layer by layer: the rows
/// of a picture, or the slices of a volume. Along each axis a running sum gains what enters the box and loses what leaves it, so
/// the work for a pixel does not depend on the box. Sums are doubles, because a variance is a small difference of large ones.
/// </summary>
internal sealed unsafe class SlidingBoxes
{
    /// <summary>As the second channel of a term: the term is its first channel alone.</summary>
    public const int Alone = -1;

    private readonly (int First, int Second)[] _terms;
    private readonly Extent _reach;
    private readonly int _channels, _rows, _layers;
    private readonly FloatBuffer _samples, _overLayers, _overRows, _steps, _means;
    private int _width, _height, _newest;

    /// <param name="size">The most columns and rows of means that a layer gives.</param>
    /// <param name="reach">The box's radius along a layer's columns and rows, and across layers.</param>
    public SlidingBoxes(Scratch scratch, int channels, (int First, int Second)[] terms, Extent size, Extent reach)
    {
        (_channels, _terms, _reach) = (channels, terms, reach);
        Stride = Cpu.Pad(size.X + (2 * reach.X)) + Cpu.MaxLanes;

        // The box's own layers, and the one that has just left it.
        (_rows, _layers) = (size.Y + (2 * reach.Y), reach.Window.Z + 1);
        (_samples, _overLayers) = (Doubles(_layers * _rows * channels), Doubles(_rows * terms.Length));
        (_overRows, _steps, _means) = (Doubles(terms.Length), Doubles(2), Doubles(terms.Length));

        FloatBuffer Doubles(long rows) => scratch.Floats(2 * rows * Stride);
    }

    /// <summary>How far apart the rows of neighbouring channels or terms lie.</summary>
    public int Stride { get; }

    /// <summary>Starts a tile whose layers give so many columns and rows of means.</summary>
    public void Begin(int width, int height)
    {
        (_width, _height) = (width, height);
        _samples.Span.Clear();
        _overLayers.Span.Clear();
    }

    /// <summary>Makes room for a layer, whose <see cref="Samples"/> are to be filled before <see cref="Slide"/>.</summary>
    public void NextLayer() => _newest = (_newest + 1) % _layers;

    /// <summary>One row, with its halo, of every channel of the layer that came in so many layers ago.</summary>
    [MethodImpl(Jit.Inline)]
    public double* Samples(int age, int row) =>
        Rows(_samples, (((_newest + _layers - age) % _layers * _rows) + row) * _channels, _channels);

    /// <summary>sum += a·b of the newest layer − a·b of the one that has left.</summary>
    [MethodImpl(Jit.Hot)]
    public void Slide()
    {
        nint stride = Stride, length = _width + (2 * _reach.X);
        for (int row = 0; row < _height + (2 * _reach.Y); row++)
        {
            double* entering = Samples(0, row), leaving = Samples(_layers - 1, row);
            double* sums = Rows(_overLayers, row * _terms.Length, _terms.Length);
            foreach ((int first, int second) in _terms)
            {
                double* a = entering + (first * stride), oldA = leaving + (first * stride);
                if (second == Alone)
                {
                    AddDifference(sums, a, oldA, length);
                }
                else
                {
                    double* b = entering + (second * stride), oldB = leaving + (second * stride);
                    for (nint x = 0; x < length; x += Vector<double>.Count)
                    {
                        Vector<double> gained = Vector.Load(a + x) * Vector.Load(b + x);
                        Vector<double> lost = Vector.Load(oldA + x) * Vector.Load(oldB + x);
                        (Vector.Load(sums + x) + (gained - lost)).Store(sums + x);
                    }
                }

                sums += stride;
            }
        }
    }

    /// <summary>One row of means for each term, around the box's middle layer. Rows must be asked for in order.</summary>
    [MethodImpl(Jit.Hot)]
    public double* Means(int row)
    {
        double* columns = _reach.Y == 0 ? Rows(_overLayers, row * _terms.Length, _terms.Length) : SlideDown(row);
        double* means = Rows(_means, 0, _terms.Length);
        for (int term = 0; term < _terms.Length; term++)
        {
            AverageAlongRow(means + (term * Stride), columns + (term * Stride));
        }

        return means;
    }

    [MethodImpl(Jit.Inline)]
    private static void AddDifference(double* sums, double* gained, double* lost, nint length)
    {
        for (nint x = 0; x < length; x += Vector<double>.Count)
        {
            (Vector.Load(sums + x) + (Vector.Load(gained + x) - Vector.Load(lost + x))).Store(sums + x);
        }
    }

    [MethodImpl(Jit.Hot)]
    private double* SlideDown(int row)
    {
        int terms = _terms.Length, window = _reach.Window.Y, length = terms * Stride;
        double* sums = Rows(_overRows, 0, terms);
        if (row > 0)
        {
            double* leaving = Rows(_overLayers, (row - 1) * terms, (window + 1) * terms);
            AddDifference(sums, leaving + (window * length), leaving, length);
            return sums;
        }

        // The means are free until they are written, and serve as a row of zeros.
        _overRows.Span.Clear();
        _means.Span.Clear();
        for (int y = 0; y < window; y++)
        {
            AddDifference(sums, Rows(_overLayers, y * terms, terms), Rows(_means, 0, terms), length);
        }

        return sums;
    }

    /// <summary>
    /// With step[x] = box[x] − box[x − 1], a box is the one a whole vector back plus the steps since. No lane then waits for its
    /// neighbour.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void AverageAlongRow(double* means, double* columns)
    {
        // The row before the steps stays zero, so the first step is the whole first box.
        double* steps = Rows(_steps, 0, 2) + Stride;
        nint window = _reach.Window.X, width = _width, lanes = Vector<double>.Count;
        steps[0] = Sum(columns, window);
        for (nint x = 1; x < width; x += lanes)
        {
            (Vector.Load(columns + x + window - 1) - Vector.Load(columns + x - 1)).Store(steps + x);
        }

        Vector<double> box = default, share = new(1.0 / _reach.Window.Count);
        for (nint x = 0; x < width; x += lanes)
        {
            Vector<double> since = Vector.Load(steps + x);
            for (int back = 1; back < Vector<double>.Count; back++)
            {
                since += Vector.Load(steps + x - back);
            }

            box += since;
            (box * share).Store(means + x);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static double Sum(double* values, nint count)
    {
        Vector<double> lanes = default;
        nint x = 0;
        for (; x + Vector<double>.Count <= count; x += Vector<double>.Count)
        {
            lanes += Vector.Load(values + x);
        }

        double sum = Vector.Sum(lanes);
        for (; x < count; x++)
        {
            sum += values[x];
        }

        return sum;
    }

    /// <summary>The address of some rows of doubles, after checking that the buffer holds them.</summary>
    [MethodImpl(Jit.Inline)]
    private double* Rows(FloatBuffer buffer, int first, int count) =>
        (double*)buffer.Address(2 * first * Stride, 2 * count * Stride);
}
