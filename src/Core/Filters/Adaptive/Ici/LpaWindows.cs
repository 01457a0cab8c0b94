namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>Every window of a local polynomial approximation on one image, by sector and size.</summary>
internal sealed class LpaWindows
{
    public const int MaxOrder = 2;

    /// <summary>For each order, the degrees along x, y and z of the polynomial's terms.</summary>
    public static readonly (int A, int B, int C)[][] Terms =
    [
        .. Enumerable.Range(0, MaxOrder + 1).Select(m => (
            from a in Enumerable.Range(0, m + 1)
            from b in Enumerable.Range(0, m + 1 - a)
            from c in Enumerable.Range(0, m + 1 - a - b)
            select (a, b, c)).ToArray()),
    ];

    /// <summary>The paper's quadrants I to IV, anticlockwise from the upper right, as directions of x and y.</summary>
    public static readonly (int X, int Y)[] Quadrants = [(1, -1), (-1, -1), (-1, 1), (1, 1)];

    private readonly Dictionary<(int Back, int Ahead, int Reach), AxisKernel> _kernels = [];
    private readonly int _order;
    private readonly LpaKernel _taper;

    /// <param name="sizes">The windows' sides, ascending; odd if they are symmetric.</param>
    public LpaWindows(Extent image, int[] sizes, LpaWindow shape, int order, LpaKernel taper)
    {
        (_order, _taper, Sizes) = (order, taper, sizes);
        bool volume = image.Z > 1, symmetric = shape == LpaWindow.Symmetric;
        Extent[] directions = symmetric
            ? [default]
            : [.. from z in volume ? new[] { 1, -1 } : [0] from q in Quadrants select new Extent(q.X, q.Y, z)];
        int ReachOf(int size) => symmetric ? size / 2 : size - 1;
        Reach = Extent.Radius(ReachOf(sizes[^1]), volume);
        Sectors = [.. directions.Select(direction => sizes.Select(size => Design(image, direction, ReachOf(size))).ToArray())];
    }

    public int[] Sizes { get; }

    public Extent Reach { get; }

    public SectorWindow[][] Sectors { get; }

    /// <summary>Whether every kernel is a plain mean.</summary>
    public bool AreBoxes => _order == 0 && _taper == LpaKernel.Rectangular;

    private SectorWindow Design(Extent image, Extent direction, int reach)
    {
        int deep = image.Z > 1 ? reach : 0;
        Extent back = new(direction.X > 0 ? 0 : reach, direction.Y > 0 ? 0 : reach, direction.Z > 0 ? 0 : deep);
        Extent ahead = new(direction.X < 0 ? 0 : reach, direction.Y < 0 ? 0 : reach, direction.Z < 0 ? 0 : deep);
        return new SectorWindow
        {
            Order = _order,
            Back = back,
            Ahead = ahead,
            Columns = Along(image.X, back.X, ahead.X, reach),
            Lines = Along(image.Y, back.Y, ahead.Y, reach),
            Slices = Along(image.Z, back.Z, ahead.Z, reach),
        };
    }

    [MethodImpl(Jit.Hot)]
    private AxisKernel[] Along(int length, int back, int ahead, int reach)
    {
        var kernels = new AxisKernel[length];
        for (int i = 0; i < length; i++)
        {
            bool asBefore = i > back && i + ahead < length;
            kernels[i] = asBefore ? kernels[i - 1] : Kernel(Math.Min(back, i), Math.Min(ahead, length - 1 - i), reach);
        }

        return kernels;
    }

    private AxisKernel Kernel(int back, int ahead, int reach)
    {
        // Without a taper, a cut window is the same as a smaller one.
        (int, int, int) key = (back, ahead, _taper == LpaKernel.Rectangular ? 0 : reach);
        return _kernels.TryGetValue(key, out AxisKernel? known)
            ? known
            : _kernels[key] = new(back, ahead, reach, _order, _taper);
    }
}
