using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Guided;

/// <summary>
/// The guided filter (He, Sun and Tang). Within every box, the picture is fitted as a linear function of the guide
/// (<see cref="LinearFit"/>), and each pixel takes the mean of the fits of all the boxes that hold it.
/// </summary>
internal sealed record GuidedFilter : ClassicDenoiser
{
    public const int MaxRadius = 256, MaxVolumeRadius = 24;
    public const double MaxRangeSigma = 10_000;

    /// <summary>A tile is this many radii wide, so that its halo of two radii on each side adds a third.</summary>
    private const int RadiiPerTile = 12;

    /// <summary>The least side keeps the loops long, and the most leaves several tiles to a photo.</summary>
    private static readonly (int Least, int Most) FlatTile = (384, 1024), VolumeTile = (64, 128);

    /// <summary>Boxes are 2·radius + 1 wide.</summary>
    public int? Radius { get; init; }

    /// <summary>The root of the paper's ε, in the guide's levels.</summary>
    public double? RangeSigma { get; init; }

    public override bool FiltersVolumes => true;

    public override bool HasFixedWindow => !NeedsNoise;

    protected override bool NeedsNoise => Radius is null || RangeSigma is null;

    protected override bool FollowsMap => RangeSigma is null;

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context)
    {
        NoiseScale scale = MeasureScale(input, noise, context) ?? default;
        int radius = context.Record(nameof(Radius), Radius ?? DefaultRadius(scale, input.IsVolume, context.Guide is not null));
        double range = context.Record(nameof(RangeSigma), RangeSigma ?? DefaultRange(scale, context));
        if (radius == 0 || (range == 0 && (context.Guide is null || RangeSigma is null)))
        {
            return input;
        }

        VolumeLimit.Check(input, nameof(Radius), radius, MaxVolumeRadius);
        (int least, int most) = input.IsVolume ? VolumeTile : FlatTile;
        int side = Math.Clamp(RadiiPerTile * radius, least, most);
        var grid = new TileGrid(input.Size, new(side, side, side));
        var reach = new Extent(radius, radius, (int)Math.Round(radius / context.SliceGap));
        Raster guide = context.Guide ?? input, output = input.AllocateLike();
        var fit = new LinearFit(guide.Channels, context.Guide?.Channels ?? 0, input.Channels, range * range);
        Scheduler.ForEachTile(
            context.Work, grid, scratch =>
                new GuidedWorker(fit, guide, input, output, grid.TileSize, reach, scratch, context.Work).Process);
        return output;
    }

    /// <summary>A cube holds as many samples as a much wider square. A separate guide has the edges, so it allows more.</summary>
    private static int DefaultRadius(NoiseScale noise, bool volume, bool guided)
    {
        double lengths = (guided ? 3 : noise.Between(grey: 2, color: 2.8)) * (volume ? 0.6 : 1);
        return (int)Math.Max(guided ? 2 : 1, Math.Round(lengths * noise.Length));
    }

    /// <summary>The less detail there is beside the noise, the more of the noise may pass for flat.</summary>
    private double DefaultRange(NoiseScale noise, FilterContext context) =>
        context.Guide is null ? 2.6 * noise.Level * Math.Sqrt(noise.Length) : GuideLevel(context);
}
