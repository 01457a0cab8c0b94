namespace EdgeSmoothing.Filters.Local;

/// <summary>
/// The rolling guidance filter (Zhang, Shen, Xu and Jia, algorithm 1). A Gaussian removes whatever is smaller than its sigma.
/// Each further iteration filters the picture with the last result as its guide, which brings back the edges of what is left.
/// </summary>
internal sealed record RollingGuidanceFilter : IFilter
{
    /// <summary>The defaults are OpenCV's.</summary>
    public const double DefaultSigma = 3;
    public const int DefaultIterations = 4, MaxIterations = 50;
    private const double DefaultRangeSigma = 25;

    /// <summary>The window's radius in sigmas, as in OpenCV.</summary>
    private const double Reach = 1.5;

    public double Sigma { get; init; } = DefaultSigma;

    /// <summary>In levels; null for 25, or less for a faint picture.</summary>
    public double? RangeSigma { get; init; }

    /// <summary>The Gaussian counts as the first.</summary>
    public int Iterations { get; init; } = DefaultIterations;

    public bool FiltersVolumes => true;

    public Raster Apply(Raster input, FilterContext context)
    {
        double sigma = context.Record(nameof(Sigma), Sigma);
        double range =
            context.Record(nameof(RangeSigma), RangeSigma ?? DefaultRangeSigma * TextureContrast.ShareOfDefault(input, context));
        Work work = context.Work.Part(1.0 / context.Record(nameof(Iterations), Iterations));
        if (GaussianKernel.RadiusOf(sigma) == 0 || range < Levels.SmallestRange)
        {
            return input;
        }

        VolumeLimit.Check(input, nameof(Sigma), sigma, BilateralFilter.MaxVolumeSigma);
        Extent reach = Extent.Radius(Math.Max(1, (int)Math.Round(Reach * sigma)), input.IsVolume);
        BilateralWindow window = BilateralWindow.IsWorthSampling(reach)
            ? BilateralWindow.Sampled(sigma, reach, round: true)
            : BilateralWindow.Whole(sigma, reach, round: true);
        Raster result = new GaussianFilter { Sigma = sigma }.Apply(input, new(work));
        Raster? spare = null;
        for (int iteration = 1; iteration < Iterations; iteration++)
        {
            (spare, result) = (result, spare ?? input.AllocateLike());
            window.Run(input, guide: spare, result, range, work);
        }

        return result;
    }
}
