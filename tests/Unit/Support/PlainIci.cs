namespace EdgeSmoothing.Tests;

/// <summary>One window's estimate of a pixel, in noise units.</summary>
internal sealed record PlainEstimate(double[] Values, double Deviation, double OwnTap = 0);

/// <summary>The ICI rule as the paper states it, and the windows it is applied to.</summary>
internal static class PlainIci
{
    public static readonly (int X, int Y)[] Quadrants = [(1, -1), (-1, -1), (-1, 1), (1, 1)];

    /// <summary>The index of each pixel's size after a 3×3 median, limited to what twice the threshold accepts.</summary>
    public static Plain Choose(Plain shape, Func<int, int, int, PlainEstimate[]> estimates, double threshold)
    {
        Plain raw = shape.Map((x, y, z, _) => Largest(shape, estimates(x, y, z), threshold));
        return raw.Map((x, y, z, _) => Math.Min(
            Enumerable.Range(0, 9).Select(i => raw[x + (i % 3) - 1, y + (i / 3) - 1, z]).Order().ElementAt(4),
            Largest(shape, estimates(x, y, z), 2 * threshold)));
    }

    /// <summary>The offsets of a window that lie inside the frame. A direction of 0 reaches both ways.</summary>
    public static (int X, int Y, int Z)[] Window(Plain f, int x, int y, int z, (int X, int Y, int Z) direction, int reach)
    {
        IEnumerable<int> Along(int at, int length, int sign) =>
            Enumerable.Range(-reach, (2 * reach) + 1).Where(i => i * sign >= 0 && at + i >= 0 && at + i < length);
        return
        [
            .. from k in Along(z, f.Depth, direction.Z)
               from j in Along(y, f.Height, direction.Y)
               from i in Along(x, f.Width, direction.X)
               select (i, j, k),
        ];
    }

    private static int Largest(Plain shape, PlainEstimate[] estimates, double threshold)
    {
        bool Meet(PlainEstimate[] some) => shape.Channels == 1
            ? some.Max(e => e.Values[0] - (threshold * e.Deviation)) <= some.Min(e => e.Values[0] + (threshold * e.Deviation))
            : some.All(a => some.All(b =>
                Math.Sqrt(PlainUnits.Pool(shape, c => a.Values[c] - b.Values[c])) <= threshold * (a.Deviation + b.Deviation)));
        return Enumerable.Range(0, estimates.Length).Last(j => Meet(estimates[..(j + 1)]));
    }
}
