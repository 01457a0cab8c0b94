namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// Every pixel's estimate u and its variance v, while the windows grow. One step, over the window's pixels j:
/// <code>
/// t = λ·√v,   d = |u − u(j)|,   g = min(1, t / d) for Huber,   g = 1 / (1 + d² / t²)² for Cauchy      (4)
/// u' = Σ g·Y(j) / Σ g,   v' = σ²·Σ g² / (Σ g)²                                                        (3)
/// </code>
/// A pixel takes u' only if that lies within √(Threshold·v) of all its earlier estimates (6), and else stops for good.
/// The intersection of those intervals is all that has to be remembered. Estimates are kept as changes u − Y.
/// </summary>
internal sealed class WindowGrowth
{
    /// <summary>A plane of a flat tile is 64 KB, and a step of a grey picture holds about ten.</summary>
    private static readonly Extent FlatTile = new(256, 64, 1), VolumeTile = new(128, 32, 16);

    private const string SizeMap = "WindowSize", VarianceMap = "Variance", EdgeMap = "Discontinuities", NoiseMap = "LocalNoise";

    private readonly Raster _input;
    private readonly NoiseUnits _units;
    private readonly Raster? _localNoise;
    private readonly WindowRule _rule;
    private readonly WindowState _layout;
    private readonly Raster _state;
    private readonly TileGrid _grid;
    private readonly (double Low, double High) _span;
    private Raster _changes;
    private Raster _nextChanges;

    /// <param name="localNoise">σ at each pixel, in noise units; null for 1 everywhere.</param>
    public WindowGrowth(Raster input, NoiseUnits units, Raster? localNoise, WindowRule rule, bool keepsMaps)
    {
        (_input, _units, _localNoise, _rule) = (input, units, localNoise, rule);
        _layout = new WindowState(input.Channels, keepsMaps);
        _state = Planes.Allocate(input.Size, _layout.Count);
        _changes = Planes.Allocate(input.Size, input.Channels);
        _nextChanges = _changes.AllocateLike();
        _grid = new TileGrid(input.Size, input.IsVolume ? VolumeTile : FlatTile);
        _span = Samples.FiniteSpan(input.Planes);
    }

    /// <summary>The radius of the last window tried: the paper's k.</summary>
    public int Radius { get; private set; }

    /// <summary>The maps of an image without noise, where no window grows.</summary>
    public static void AddIdleMaps(Extent size, FilterContext context)
    {
        if (context.WantsMaps)
        {
            foreach ((string name, float value) in new[] { (SizeMap, 1f), (VarianceMap, 0f), (EdgeMap, 1f), (NoiseMap, 0f) })
            {
                context.AddMap(name, Planes.Filled(size, value).AsMap());
            }
        }
    }

    /// <summary>Tries the next window at every pixel. Returns the I-divergence (7) between the old and new estimates.</summary>
    public double Grow(Work work)
    {
        Radius++;
        double[] divergences = Scheduler.MapTiles<double>(work, _grid, scratch =>
        {
            var step = new WindowStep(_rule, _units, _layout, _grid.TileSize, Extent.Radius(Radius, _input.IsVolume), scratch);
            return tile => GrowTile(step, tile, work.Cancellation);
        });
        (_changes, _nextChanges) = (_nextChanges, _changes);
        return divergences.Sum();
    }

    public void AddMaps(FilterContext context)
    {
        if (context.WantsMaps)
        {
            context.AddMap(SizeMap, _state.AsMap(_layout.Side, white: (2 * Radius) + 1));
            context.AddMap(VarianceMap, _state.AsMap(WindowState.Variance, _units.Luma * _units.Luma));
            context.AddMap(EdgeMap, _state.AsMap(_layout.MeanWeight, white: 1));
            context.AddMap(NoiseMap, (_localNoise ?? Planes.Filled(_input.Size, 1)).AsMap(factor: _units.Luma));
        }
    }

    /// <summary>The estimates as an image. It takes over working memory, so nothing can grow afterwards.</summary>
    public Raster Finish(Work work)
    {
        Raster output = _nextChanges.WithRange(_input.Range);
        Scheduler.ForEachTile(work, _grid, scratch =>
        {
            Block changes = new(scratch, _input.Channels, _grid.TileSize, default);
            Block spare = new(scratch, 1, _grid.TileSize, default);
            return tile =>
            {
                changes.Load(_changes, tile);
                _units.StoreChange(changes, _input, output, tile, spare);
            };
        });
        return output;
    }

    private double GrowTile(WindowStep step, Tile tile, CancellationToken cancellation)
    {
        _units.Load(step.Samples, _input, tile, step.Estimates);
        if (_localNoise is null)
        {
            step.Noise.Plane(0).Fill(1);
        }
        else
        {
            step.Noise.Load(_localNoise, tile);
        }

        if (Radius == 1)
        {
            step.Begin();
        }
        else
        {
            step.Resume(_changes, _state, tile);
        }

        double divergence = step.Grow(tile.Size, PositiveShift(tile), cancellation);
        step.Changes.Store(_nextChanges, tile);
        step.State.Store(_state, tile);
        return divergence;
    }

    /// <summary>
    /// The I-divergence needs positive values. Added to a tile's luma, this puts the image's darkest sample one
    /// span above 0, whatever offset the data has.
    /// </summary>
    private float PositiveShift(Tile tile)
    {
        double zero = _span.Low - (_span.High - _span.Low), sum = 0;
        for (int channel = 0; channel < _input.Channels; channel++)
        {
            sum += _input.Row(channel, tile.Y, tile.Z)[tile.X] - zero;
        }

        return (float)(sum / Math.Sqrt(_input.Channels) / _input.Range.Level / _units.Luma);
    }
}

/// <summary>Which plane holds what, of the state that a pixel carries from one window to the next.</summary>
internal readonly record struct WindowState(int Channels, bool KeepsMaps)
{
    public const int Variance = 0;

    /// <summary>The first channel's lower bound. It is raised above the upper one when the pixel stops.</summary>
    public const int Lower = 1;

    public int Upper => Lower + Channels;

    public int Side => Upper + Channels;

    public int MeanWeight => Side + 1;

    public int Count => KeepsMaps ? MeanWeight + 1 : Side;
}
