using MathNet.Numerics.Distributions;

namespace EdgeSmoothing.Filters.Local;

/// <summary>The bilateral sum over a list of neighbours: every pixel of a window, or an even sample of a large one.</summary>
internal sealed class BilateralWindow
{
    /// <summary>The rows of a tile that one window spans stay in the cache.</summary>
    private static readonly Extent FlatTile = new(256, 64, 1), VolumeTile = new(64, 32, 16);

    private const int Samples = 2048;

    private readonly Extent _reach;
    private readonly (Extent Offset, float Exponent)[] _neighbours;

    private BilateralWindow(Extent reach, IEnumerable<(Extent Offset, double Weight)> neighbours)
    {
        _reach = reach;
        _neighbours = [.. neighbours.Where(n => n.Weight > 0).Select(n => (n.Offset, (float)Math.Log2(n.Weight)))];
    }

    public static bool IsWorthSampling(Extent reach) => reach.Window.Count > 1.5 * Samples;

    /// <param name="round">Whether the window is the disc or ball within its square or cube.</param>
    public static BilateralWindow Whole(double sigma, Extent reach, bool round) => new(reach, Weights(sigma, reach, round));

    /// <summary>
    /// Draws neighbours with the Gaussian's own density, so that each stands for an equal share of its weight. They come from
    /// a low-discrepancy sequence, which unlike a lattice does not beat against a periodic texture, and in opposite pairs,
    /// which keeps a ramp exact.
    /// </summary>
    public static BilateralWindow Sampled(double sigma, Extent reach, bool round)
    {
        // The powers of the generalised golden ratios: the roots of x³ = x + 1 and x⁴ = x + 1.
        double ratio = reach.Z > 0 ? 1.2207440846057596 : 1.324717957244746;
        double tail = Normal.CDF(0, sigma, -reach.X - 0.5);
        int Draw(int i, int axis) =>
            (int)Math.Round(Normal.InvCDF(0, sigma, tail + ((1 - (2 * tail)) * ((0.5 + (i * Math.Pow(ratio, -axis))) % 1))));
        Extent[] drawn =
        [
            .. from i in Enumerable.Range(1, Samples / 2)
               from sign in (int[])[1, -1]
               let offset = new Extent(sign * Draw(i, 1), sign * Draw(i, 2), reach.Z > 0 ? sign * Draw(i, 3) : 0)
               where IsNeighbour(offset, reach.X, round)
               select offset,
        ];
        double share = Weights(sigma, reach, round).Sum(neighbour => neighbour.Weight) / drawn.Length;
        var places = drawn.GroupBy(offset => offset).OrderBy(place => (place.Key.Z, place.Key.Y, place.Key.X));
        return new(reach, places.Select(place => (place.Key, place.Count() * share)));
    }

    /// <param name="guide">Where differences are measured; null for in the source.</param>
    public void Run(Raster source, Raster? guide, Raster target, double range, Work work)
    {
        var grid = new TileGrid(source.Size, source.IsVolume ? VolumeTile : FlatTile);
        float factor = (float)(-VectorMath.Log2E / (2 * range * range));
        Scheduler.ForEachTile(work, grid, scratch =>
        {
            Block samples = new(scratch, source.Channels, grid.TileSize, _reach);
            Block? guides = guide is null ? null : new(scratch, guide.Channels, grid.TileSize, _reach);
            Block changes = new(scratch, source.Channels, grid.TileSize, default);
            BilateralTap[] taps = [.. _neighbours.Select(each => new BilateralTap(samples.Distance(each.Offset), each.Exponent))];
            return tile =>
            {
                samples.Load(source, tile);
                guides?.Load(guide!, tile);
                Tile region = tile.AtOrigin().InWholeVectors();
                Cpu.Run(new BilateralSum(samples, guides, changes, region, taps, factor, work.Cancellation));
                changes.StoreChange(source, target, tile);
            };
        });
    }

    private static bool IsNeighbour(Extent k, int radius, bool round) => k != default && (round
        ? Square(k) <= radius * radius
        : Math.Max(Math.Abs(k.X), Math.Max(Math.Abs(k.Y), Math.Abs(k.Z))) <= radius);

    private static int Square(Extent k) => (k.X * k.X) + (k.Y * k.Y) + (k.Z * k.Z);

    private static IEnumerable<(Extent Offset, double Weight)> Weights(double sigma, Extent reach, bool round) =>
        from k in reach.Offsets()
        where IsNeighbour(k, reach.X, round)
        select (k, Math.Exp(-0.5 * Square(k) / sigma / sigma));
}
