using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Variational;

namespace EdgeSmoothing.Decomposition;

/// <summary>The ROF model with a weight that follows the image's texture, where the denoiser's follows its noise.</summary>
internal sealed record CartoonFilter : IFilter
{
    /// <summary>
    /// ROF flattens stripes of amplitude A and period P once its weight reaches A·P/2π. Their deviation is A/√2, so this
    /// many deviations clear periods of up to about 7 pixels.
    /// </summary>
    private const double WeightPerDeviation = 1.5;

    /// <summary>In a volume a third axis pulls on every voxel, so a lower weight flattens as much.</summary>
    private const double VolumeShare = 0.8;

    /// <summary>In levels; null to derive it from the texture.</summary>
    public double? Weight { get; init; }

    public double? Tolerance { get; init; }

    public bool FiltersVolumes => true;

    public Raster Apply(Raster input, FilterContext context)
    {
        double factor = WeightPerDeviation * (input.IsVolume ? VolumeShare : 1);
        double weight =
            Weight ?? Math.Min(TotalVariationFilter.MaxWeight, factor * TextureContrast.Measure(input, context.Work.Part(0)));
        return new TotalVariationFilter { Weight = weight, Tolerance = Tolerance }.Apply(input, context);
    }
}
