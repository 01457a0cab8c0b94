using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// Gomez's adaptive Gaussian: of a stack of blurs, each pixel takes the one with the shortest description,
/// Penalty / s² + e², where s is the blur's sigma and e² the mean squared residual nearby.
/// </summary>
internal sealed record AdaptiveGaussianFilter : SingleLevelDenoiser
{
    /// <summary>Large, because the halo is three times the widest sigma.</summary>
    private static readonly Extent FlatTile = new(256, 96, 1), VolumeTile = new(96, 48, 32);

    public const double SmallestSigma = 0.2;
    public const double LargestSigma = 16;

    /// <summary>Almost no blur, so that an edge far stronger than the noise is left alone.</summary>
    private const double DefaultMinSigma = 0.25;

    private const double DefaultMaxSigma = 8;

    /// <summary>A cube averages enough voxels at a smaller sigma, and its halo is far more costly.</summary>
    private const double VolumeMaxSigma = 4;

    /// <summary>The default penalty, in noise variances. In a volume a narrower blur removes as much noise.</summary>
    private const float FlatPenalty = 0.5f, VolumePenalty = 0.25f;

    private const int ScalesPerOctave = 4;

    /// <summary>Null for the default, or <see cref="MaxSigma"/> if that is less.</summary>
    public double? MinSigma { get; init; }

    /// <summary>Null for the default, or <see cref="MinSigma"/> if that is more.</summary>
    public double? MaxSigma { get; init; }

    /// <summary>The paper's lambda, in squared levels; null to derive it from the noise.</summary>
    public double? Penalty { get; init; }

    public override bool FiltersVolumes => true;

    protected override bool NeedsNoise => Penalty is null;

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context)
    {
        // A given penalty stands for the white noise that would have led to it.
        float perVariance = input.IsVolume ? VolumePenalty : FlatPenalty;
        noise = Penalty is { } penalty
            ? NoiseProfile.White(Math.Sqrt(penalty / perVariance) * context.Record(nameof(Strength), Strength), input.Channels)
            : noise;
        var units = NoiseUnits.Of(noise);
        context.Record(nameof(Penalty), Penalty ?? (perVariance * units.Luma * units.Luma));
        double[] scales = ScaleSpace(input.IsVolume, context);

        Raster? map = context.WantsMaps ? Planes.Filled(input.Size, 0) : null;
        Raster output = input;
        if (!noise.IsNegligible)
        {
            output = input.AllocateLike();
            var grid = new TileGrid(input.Size, input.IsVolume ? VolumeTile : FlatTile);
            Scheduler.ForEachTile(context.Work, grid, scratch => new ScaleSelection(
                input, output, map, units, scales, perVariance, grid.TileSize, scratch, context.Work.Cancellation).Process);
        }

        if (map is not null)
        {
            context.AddMap("Scale", map.AsMap(white: scales[^1]));
        }

        return output;
    }

    private double[] ScaleSpace(bool volume, FilterContext context)
    {
        double largest = MaxSigma ?? Math.Max(volume ? VolumeMaxSigma : DefaultMaxSigma, MinSigma ?? 0);
        double smallest = context.Record(nameof(MinSigma), MinSigma ?? Math.Min(DefaultMinSigma, largest));
        double ratio = context.Record(nameof(MaxSigma), largest) / smallest;
        int steps = (int)Math.Ceiling((ScalesPerOctave * Math.Log2(ratio)) - 1e-9);
        return [.. Enumerable.Range(0, steps).Select(i => smallest * Math.Pow(ratio, (double)i / steps)), largest];
    }
}
