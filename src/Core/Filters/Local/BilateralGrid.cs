using System.Numerics;

namespace EdgeSmoothing.Filters.Local;

/// <summary>
/// Paris and Durand's approximation, for flat grey images: the bilateral filter is a plain Gaussian in the space of place and
/// brightness, and a smooth one needs few samples. Pixels are spread over a coarse grid of that space, the grid is blurred,
/// and each pixel reads its result from where it lay. Colour would need five dimensions, and a volume four.
/// </summary>
internal sealed class BilateralGrid
{
    private const double CellsPerSigma = 1.5;

    /// <summary>With more brightness cells than this, the grid is no faster than sampling the window.</summary>
    private const int MaxLayers = 200;

    /// <summary>Spreading and reading each blur by a triangle one cell wide, whose variance is 1/6.</summary>
    private const double InterpolationVariance = 1.0 / 3;

    private const int CellsPerTile = 62, LargestTile = 1024;

    private readonly Raster _source;
    private readonly GaussianKernel _kernel;
    private readonly int _cell;
    private readonly int _layers;
    private readonly double _darkest;
    private readonly double _layerStep;

    private BilateralGrid(Raster source, double sigma, int cell, double darkest, double layerStep, int layers)
    {
        (_source, _cell, _darkest, _layerStep, _layers) = (source, cell, darkest, layerStep, layers);
        _kernel = new GaussianKernel(Math.Sqrt(Math.Pow(sigma / cell, 2) - InterpolationVariance));
    }

    /// <summary>The grid for these settings, or null if they do not suit one.</summary>
    public static BilateralGrid? For(Raster source, double sigma, double range)
    {
        if (source.IsVolume || source.Channels > 1)
        {
            return null;
        }

        // The cells are as many to a sigma in brightness as in place, so one kernel serves all three axes.
        int cell = Math.Max(1, (int)(sigma / CellsPerSigma));
        (double low, double high) = Samples.FiniteSpan(source.Planes);
        double step = range * source.Range.Level * cell / sigma, layers = Math.Floor((high - low) / step) + 3;
        return layers <= MaxLayers ? new(source, sigma, cell, low, step, (int)layers) : null;
    }

    public void Run(Raster target, Work work)
    {
        int side = Math.Min(CellsPerTile * _cell, LargestTile);
        var tiles = new TileGrid(_source.Size, new(side, side, 1));
        Extent cells = CellsOf(tiles.TileSize), halo = Extent.Radius(_kernel.Radius + 1, volume: true);
        Scheduler.ForEachTile(work, tiles, scratch =>
        {
            Block spread = new(scratch, 2, cells, halo), blurred = new(scratch, 2, cells, default);
            var blur = new GaussianBlur(scratch, cells, halo);
            FloatBuffer row = scratch.Floats((cells.X + (2L * halo.X)) * _cell);
            return tile =>
            {
                Extent used = CellsOf(tile.Size);
                Spread(tile, used, spread, row.Span, work.Cancellation);
                blur.Apply(_kernel, spread, 0, blurred, 0, new(0, 0, 0, used.X, used.Y, used.Z));
                blur.Apply(_kernel, spread, 1, blurred, 1, new(0, 0, 0, used.X, used.Y, used.Z));
                Read(tile, used, blurred, target);
            };
        });
    }

    private Extent CellsOf(Extent pixels) => new(((pixels.X - 1) / _cell) + 2, ((pixels.Y - 1) / _cell) + 2, _layers);

    [MethodImpl(Jit.Inline)]
    private float LayerOf(float sample, double perStep) => (float)((sample - _darkest) * perStep);

    /// <summary>Channel 0 gathers weights, and channel 1 weights times brightness, in cells above the darkest sample.</summary>
    [MethodImpl(Jit.Hot)]
    private unsafe void Spread(Tile tile, Extent cells, Block grid, Span<float> row, CancellationToken cancellation)
    {
        int margin = _kernel.Radius + 1, columns = cells.X + (2 * margin) - 1, rows = cells.Y + (2 * margin) - 1;
        grid.Clear();
        float* corner = grid.Corner(new(-margin, -margin, 0, columns + 1, rows + 1, _layers));
        nint down = grid.RowStride, up = grid.SliceStride, sums = grid.ChannelStride;
        double perStep = 1 / _layerStep;
        float perCell = 1f / _cell;
        row = row[..(columns * _cell)];
        for (int y = 0; y < rows * _cell; y++)
        {
            cancellation.ThrowIfCancellationRequested();
            Border.CopyRow(_source.MirroredRow(0, tile.Y + y - (margin * _cell), 0), tile.X - (margin * _cell), row);
            float fy = y % _cell * perCell;
            for (int column = 0, x = 0; column < columns; column++)
            {
                float* cell = corner + (y / _cell * down) + column;
                for (int i = 0; i < _cell; i++, x++)
                {
                    float layer = LayerOf(row[x], perStep), fz = layer - (int)layer;
                    Vector2 across = new(1 - (i * perCell), i * perCell), upper = across * (1 - fy), lower = across * fy;
                    float* at = cell + ((int)layer * up);
                    Add(at, down, upper, lower, 1 - fz);
                    Add(at + up, down, upper, lower, fz);
                    Add(at + sums, down, upper, lower, (1 - fz) * layer);
                    Add(at + sums + up, down, upper, lower, fz * layer);
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        static void Add(float* at, nint down, Vector2 upper, Vector2 lower, float amount)
        {
            *(Vector2*)at += upper * amount;
            *(Vector2*)(at + down) += lower * amount;
        }
    }

    [MethodImpl(Jit.Hot)]
    private unsafe void Read(Tile tile, Extent cells, Block grid, Raster target)
    {
        float* corner = grid.Corner(new(0, 0, 0, cells.X, cells.Y, cells.Z));
        nint down = grid.RowStride, up = grid.SliceStride, sums = grid.ChannelStride;
        double perStep = 1 / _layerStep;
        float perCell = 1f / _cell;
        for (int y = 0; y < tile.Height; y++)
        {
            Span<float> samples = _source.Row(0, tile.Y + y, 0).Slice(tile.X, tile.Width);
            Span<float> results = target.Row(0, tile.Y + y, 0)[tile.X..];
            float fy = y % _cell * perCell;
            float* cell = corner + (y / _cell * down);
            for (int x = 0, i = 0; x < samples.Length; x++)
            {
                float layer = LayerOf(samples[x], perStep), fz = layer - (int)layer;
                Vector2 across = new(1 - (i * perCell), i * perCell);
                float* at = cell + ((int)layer * up);
                float weight = Vector2.Dot(across, Mix(at, down, up, fy, fz));
                float mean = Vector2.Dot(across, Mix(at + sums, down, up, fy, fz)) / weight;
                results[x] = (float)(samples[x] + ((mean - layer) * _layerStep));
                if (++i == _cell)
                {
                    i = 0;
                    cell++;
                }
            }
        }

        [MethodImpl(Jit.Inline)]
        static Vector2 Mix(float* at, nint down, nint up, float fy, float fz) => Vector2.Lerp(
            Vector2.Lerp(*(Vector2*)at, *(Vector2*)(at + down), fy),
            Vector2.Lerp(*(Vector2*)(at + up), *(Vector2*)(at + up + down), fy),
            fz);
    }
}
