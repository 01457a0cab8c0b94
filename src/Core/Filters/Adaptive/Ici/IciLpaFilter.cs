using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// Local polynomial approximation in windows whose sizes the ICI rule chooses, sector by sector. The sectors' estimates
/// are fused by inverse variance.
/// </summary>
internal sealed record IciLpaFilter : IciDenoiser
{
    public int Order { get; init; }

    public LpaWindow Window { get; init; }

    /// <summary>Null for Epanechnikov's, or the rectangular one for the median.</summary>
    public LpaKernel? Kernel { get; init; }

    /// <summary>The median goes only with order 0 and the rectangular kernel.</summary>
    public LpaEstimator Estimator { get; init; }

    public override bool FiltersVolumes => true;

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context)
    {
        int[] sizes = ResolveSizes(DefaultSizes(input.IsVolume), context);

        // The transforms (7) and (8), for every window and every way the frame cuts it.
        bool median = context.Record(nameof(Estimator), Estimator) == LpaEstimator.Median;
        LpaKernel kernel = context.Record(nameof(Kernel), Kernel ?? (median ? LpaKernel.Rectangular : LpaKernel.Epanechnikov));
        var windows = new LpaWindows(
            input.Size, sizes, context.Record(nameof(Window), Window), context.Record(nameof(Order), Order), kernel);
        SizeMaps? maps = context.WantsMaps ? new(input.Size, windows.Sectors.Length, sizes) : null;
        Raster output = input;
        if (!noise.IsNegligible)
        {
            // The threshold by cross-validation (33), then the ICI rule (31) and fusion (35).
            var lpa = new LpaIci(input, NoiseUnits.Of(noise), windows, Estimator);
            double threshold = sizes.Length > 1
                ? context.Record(nameof(Threshold), Threshold ?? CrossValidate(lpa, context.Work.Part(0.2)))
                : 0;
            output = input.AllocateLike();
            lpa.Run(threshold, output, maps, context.Work.Part(0.8));
        }

        maps?.AddTo(context);
        return output;
    }

    /// <summary>
    /// Each size cuts the variance by about the same factor. A higher order needs more samples to smooth at all.
    /// </summary>
    private int[] DefaultSizes(bool volume)
    {
        int[] sizes = (Window, Order) switch
        {
            (LpaWindow.Symmetric, < 2) => [1, 3, 5, 9, 15, 25],
            (LpaWindow.Symmetric, _) => [1, 5, 7, 11, 17, 27],
            (_, 0) => [1, 2, 3, 5, 8, 13],
            (_, 1) => [1, 3, 5, 8, 13, 21],
            _ => [1, 4, 7, 11, 17, 27],
        };
        return volume ? sizes[..4] : sizes;
    }
}
