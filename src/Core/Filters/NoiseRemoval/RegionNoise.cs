using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// The noise map as the kernels need it for one region: for luma and for chroma, a level at each pixel and a shape in each
/// zone. A level is the variance of a pixel, in squares of <see cref="Unit"/>.
/// </summary>
internal sealed class RegionNoise
{
    /// <summary>Stands for no noise, and keeps a group's arithmetic within the range of floats.</summary>
    public const float LeastLevel = 1e-6f;

    private readonly NoiseMap _map;
    private readonly int _halvings;
    private readonly Block _levels;
    private readonly SurfaceRows[] _surfaces;
    private readonly ZoneShapes[] _shapes;

    /// <param name="levels">What <see cref="LevelsOf"/> gives for the map.</param>
    public RegionNoise(NoiseMap map, CellSurface[] levels, int halvings, Extent capacity, Scratch scratch)
    {
        (_map, _halvings, Unit) = (map, halvings, UnitOf(map));
        _levels = new Block(scratch, levels.Length, capacity, default);
        _surfaces = [.. levels.Select(surface => new SurfaceRows(surface, capacity.X, scratch, halvings))];
        _shapes = [.. levels.Select(_ => new ZoneShapes(capacity, scratch))];
    }

    /// <summary>1 for grey, and 2 for luma and chroma.</summary>
    public int Components => _shapes.Length;

    /// <summary>The levels of brightness that samples are divided by.</summary>
    public float Unit { get; }

    public static CellSurface[] LevelsOf(NoiseMap map)
    {
        double unit = UnitOf(map);
        return
        [
            .. Enumerable.Range(0, map.IsColor ? 2 : 1).Select(component => map.Surface([MethodImpl(Jit.Hot)] (cell) =>
            {
                float sigma = (float)(cell[component].Sigma / unit);
                return Math.Max(LeastLevel, sigma * sigma);
            })),
        ];
    }

    public void Load(Tile region)
    {
        for (int component = 0; component < Components; component++)
        {
            _surfaces[component].Fill(_levels, component, region);
        }

        for (int y = 0; y < region.Height; y += ZoneShapes.Side)
        {
            for (int x = 0; x < region.Width; x += ZoneShapes.Side)
            {
                var pixels = new Tile(region.X + x, region.Y + y, region.Z, ZoneShapes.Side, ZoneShapes.Side, region.Depth);
                NoiseProfile zone = _map.Within(pixels, _halvings);
                for (int component = 0; component < Components; component++)
                {
                    _shapes[component].Set(x, y, zone[component]);
                }
            }
        }
    }

    public ZoneShapes Shapes(int channel) => _shapes[Math.Min(channel, 1)];

    public PlaneView Levels(int channel, int z) => new(_levels, Math.Min(channel, 1), z);

    public Span<float> Plane(int channel) => _levels.Plane(Math.Min(channel, 1));

    /// <summary>The mean level at the centres of patches.</summary>
    /// <param name="places">As <see cref="PatchMatcher"/> finds them.</param>
    [MethodImpl(Jit.Hot)]
    public float MeanLevel(int channel, ReadOnlySpan<int> places, Extent patch)
    {
        ReadOnlySpan<float> levels = Plane(channel)[_levels.Distance(new(patch.X / 2, patch.Y / 2, patch.Z / 2))..];
        float sum = 0;
        foreach (int place in places)
        {
            sum += levels[place];
        }

        return sum / places.Length;
    }

    private static float UnitOf(NoiseMap map) => (float)Math.Max(NoiseProfile.Negligible, map.Typical.Sigma);
}
