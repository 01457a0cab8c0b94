namespace EdgeSmoothing.Imaging;

/// <summary>One way in which an image's pages differ.</summary>
internal readonly record struct Axis(char Name, int Length)
{
    public const char Slices = 'Z', Channels = 'C', Times = 'T', Positions = 'P', Bands = 'S', Unknown = 'Q';
}

/// <summary>What an image's pages are: a grid of axes, of which the last changes fastest. None has the length 1.</summary>
internal sealed class PageAxes(IEnumerable<Axis> axes)
{
    public IReadOnlyList<Axis> All { get; } = [.. axes.Where(axis => axis.Length > 1)];

    public long Count => All.Aggregate(1L, (product, axis) => product * axis.Length);

    /// <summary>
    /// Which axis a volume runs along: slices, or else times, or else the last unknown one. −1 if there is none of these.
    /// </summary>
    public int VolumeAxis => new[] { Axis.Slices, Axis.Times, Axis.Unknown }
        .Select(name => All.ToList().FindLastIndex(axis => axis.Name == name)).FirstOrDefault(index => index >= 0, -1);

    /// <summary>The grid that pages with these coordinates form; null if they form none.</summary>
    /// <param name="names">One for each coordinate.</param>
    public static PageAxes? FromCoordinates(string names, IReadOnlyList<int[]> pages)
    {
        int[][] values = [.. names.Select((_, axis) => pages.Select(page => page[axis]).Distinct().Order().ToArray())];
        int StrideOf(int axis) => pages.TakeWhile(page => page[axis] == pages[0][axis]).Count();
        (int Axis, int Stride)[] order =
            [.. names.Select((_, axis) => (axis, StrideOf(axis))).OrderByDescending(entry => entry.Item2)];
        var grid = new PageAxes(order.Select(entry => new Axis(names[entry.Axis], values[entry.Axis].Length)));
        bool fits = grid.Count == pages.Count && pages.Select((page, i) => order.All(
            entry => page[entry.Axis] == values[entry.Axis][i / entry.Stride % values[entry.Axis].Length])).All(same => same);
        return fits ? grid : null;
    }

    public int LengthOf(char name) => All.Where(axis => axis.Name == name).Aggregate(1, (product, axis) => product * axis.Length);

    /// <summary>Every page's number, going through the axes at these places in turn, the last fastest.</summary>
    public IEnumerable<int> PagesBy(IEnumerable<int> order) => order.Aggregate(Enumerable.Repeat(0, 1), (starts, place) =>
    {
        int stride = All.Skip(place + 1).Aggregate(1, (product, axis) => product * axis.Length);
        return starts.SelectMany(start => Enumerable.Range(0, All[place].Length).Select(step => start + (step * stride)));
    });

    /// <summary>The pages of each volume.</summary>
    public IEnumerable<int[]> Volumes()
    {
        int along = VolumeAxis;
        return PagesBy(Enumerable.Range(0, All.Count).OrderBy(place => place == along)).Chunk(along < 0 ? 1 : All[along].Length);
    }

    public override string ToString() => string.Join(' ', All.Select(axis => $"{axis.Name}{axis.Length}"));
}
