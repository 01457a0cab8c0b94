using MathNet.Numerics.Distributions;

namespace EdgeSmoothing.Filters.Local;

/// <summary>The bilateral sum over a list of neighbours: every pixel of a window, or an even sample of a large one.</summary>
internal sealed unsafe class BilateralWindow
{
    /// <summary>Below this many levels the range's reciprocal square would overflow, and no two samples would mix.</summary>
    public const double SmallestRange = 1e-15;

    private const int Samples = 2048;

    private readonly Extent _reach;
    private readonly float _rangeFactor;
    private readonly (Extent Offset, float Exponent)[] _neighbours;

    private BilateralWindow(double range, Extent reach, IEnumerable<(Extent Offset, double Weight)> neighbours)
    {
        _reach = reach;
        _rangeFactor = (float)(-VectorMath.Log2E / (2 * range * range));
        _neighbours = [.. neighbours.Where(n => n.Weight > 0).Select(n => (n.Offset, (float)Math.Log2(n.Weight)))];
    }

    public static bool IsWorthSampling(Extent reach) => reach.Window.Count > 1.5 * Samples;

    public static BilateralWindow Whole(double sigma, double range, Extent reach) => new(
        range,
        reach,
        from k in reach.Offsets()
        where k != default
        select (k, Math.Exp(-0.5 * ((k.X * k.X) + (k.Y * k.Y) + (k.Z * k.Z)) / sigma / sigma)));

    /// <summary>
    /// Draws neighbours with the Gaussian's own density, so that each stands for an equal share of its weight. They come from
    /// a low-discrepancy sequence, which unlike a lattice does not beat against a periodic texture, and in opposite pairs,
    /// which keeps a ramp exact.
    /// </summary>
    public static BilateralWindow Sampled(double sigma, double range, Extent reach)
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
               where offset != default
               where Math.Max(Math.Abs(offset.X), Math.Max(Math.Abs(offset.Y), Math.Abs(offset.Z))) <= reach.X
               select offset,
        ];
        double share = (Math.Pow(new GaussianKernel(sigma).Taps[0], reach.Z > 0 ? -3 : -2) - 1) / drawn.Length;
        var places = drawn.GroupBy(offset => offset).OrderBy(place => (place.Key.Z, place.Key.Y, place.Key.X));
        return new(range, reach, places.Select(place => (place.Key, place.Count() * share)));
    }

    public void Run(Raster source, Raster target, Work work)
    {
        var grid = new TileGrid(source.Size, source.IsVolume ? new(64, 32, 16) : new(256, 64, 1));
        Scheduler.For(work, grid.Count, scratch =>
        {
            Block samples = new(scratch, source.Channels, grid.TileSize, _reach);
            Block changes = new(scratch, source.Channels, grid.TileSize, default);
            FloatBuffer table = scratch.Floats(2L * _neighbours.Length);
            var taps = (Tap*)table.Address(0, 2 * _neighbours.Length);
            for (int i = 0; i < _neighbours.Length; i++)
            {
                taps[i] = new(samples.Distance(_neighbours[i].Offset), _neighbours[i].Exponent);
            }

            return index =>
            {
                Tile tile = grid[index];
                samples.Load(source, tile);
                Cpu.Run(new Sum(this, samples, changes, tile.AtOrigin().InWholeVectors(), taps, work.Cancellation));
                changes.StoreChange(source, target, tile);
            };
        });
    }

    /// <param name="Exponent">The spatial weight as a power of two, so that one exponential gives both weights.</param>
    private readonly record struct Tap(int Offset, float Exponent);

    private readonly struct Sum(
        BilateralWindow window, Block samples, Block changes, Tile region, Tap* taps, CancellationToken cancellation)
        : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            float* source = samples.Corner(region, window._reach), target = changes.Corner(region);
            Tap* end = taps + window._neighbours.Length;
            float factor = window._rangeFactor / samples.Channels;
            for (int z = 0; z < region.Depth; z++)
            {
                for (int y = 0; y < region.Height; y++)
                {
                    cancellation.ThrowIfCancellationRequested();
                    float* from = source + (z * samples.SliceStride) + (y * samples.RowStride);
                    float* to = target + (z * changes.SliceStride) + (y * changes.RowStride);
                    if (samples.Channels == 1)
                    {
                        GreyRow<T>(from, to, region.Width, taps, end, factor);
                    }
                    else
                    {
                        ColorRow<T>(from, samples.ChannelStride, to, changes.ChannelStride, region.Width, taps, end, factor);
                    }
                }
            }
        }

        [MethodImpl(Jit.Hot | MethodImplOptions.NoInlining)]
        private static void GreyRow<T>(float* from, float* to, int width, Tap* first, Tap* end, float factor)
            where T : struct, IVector<T>
        {
            T scale = T.Of(factor);
            for (float* last = from + width; from < last; from += T.Count, to += T.Count)
            {
                T centre = T.Load(from), sum = default, total = T.Of(1);
                for (Tap* tap = first; tap < end; tap++)
                {
                    T d = T.Load(from + tap->Offset) - centre;
                    T weight = VectorMath.Exp2(T.MultiplyAdd(d * d, scale, T.Of(tap->Exponent)));
                    sum = T.MultiplyAdd(weight, d, sum);
                    total += weight;
                }

                T.Store(to, sum / total);
            }
        }

        [MethodImpl(Jit.Hot | MethodImplOptions.NoInlining)]
        private static void ColorRow<T>(
            float* from, nint fromPlane, float* to, nint toPlane, int width, Tap* first, Tap* end, float factor)
            where T : struct, IVector<T>
        {
            T scale = T.Of(factor);
            for (float* last = from + width; from < last; from += T.Count, to += T.Count)
            {
                T red = T.Load(from), green = T.Load(from + fromPlane), blue = T.Load(from + (2 * fromPlane));
                T sumRed = default, sumGreen = default, sumBlue = default, total = T.Of(1);
                for (Tap* tap = first; tap < end; tap++)
                {
                    float* other = from + tap->Offset;
                    T r = T.Load(other) - red, g = T.Load(other + fromPlane) - green, b = T.Load(other + (2 * fromPlane)) - blue;
                    T square = T.MultiplyAdd(r, r, T.MultiplyAdd(g, g, b * b));
                    T weight = VectorMath.Exp2(T.MultiplyAdd(square, scale, T.Of(tap->Exponent)));
                    sumRed = T.MultiplyAdd(weight, r, sumRed);
                    sumGreen = T.MultiplyAdd(weight, g, sumGreen);
                    sumBlue = T.MultiplyAdd(weight, b, sumBlue);
                    total += weight;
                }

                T.Store(to, sumRed / total);
                T.Store(to + toPlane, sumGreen / total);
                T.Store(to + (2 * toPlane), sumBlue / total);
            }
        }
    }
}
