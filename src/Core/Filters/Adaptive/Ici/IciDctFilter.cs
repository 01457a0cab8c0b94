using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// Hard thresholding of local DCTs, in windows whose sizes the ICI rule chooses: LPA-ICI's second and third algorithms.
/// </summary>
internal sealed record IciDctFilter : IciDenoiser
{
    /// <summary>Large, as windows reach a whole side beyond it. With the rim of one pixel, rows are whole vectors.</summary>
    private static readonly Extent TileLimit = new(254, 126, 1);

    /// <summary>Γ for the DCT selector. Thresholding is not linear, so cross-validation (32) does not apply to it.</summary>
    public const double DctThreshold = 0.8;

    public DctSelector Selector { get; init; }

    public override bool FiltersVolumes => false;

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context)
    {
        int[] sizes = ResolveSizes([4, 6, 8, 12, 16, 24], context);
        DctSelector? selector = sizes.Length > 1 ? context.Record(nameof(Selector), Selector) : null;
        SizeMaps? maps = selector == DctSelector.Lpa || (selector is not null && context.WantsMaps)
            ? new(input.Size, selector == DctSelector.Lpa ? LpaWindows.Quadrants.Length : 1, sizes)
            : null;
        Raster output = noise.IsNegligible ? input : Shrink(input, NoiseUnits.Of(noise), sizes, selector, maps, context);
        maps?.AddTo(context);
        return output;
    }

    private Raster Shrink(
        Raster input, NoiseUnits units, int[] sizes, DctSelector? selector, SizeMaps? maps, FilterContext context)
    {
        Work work = context.Work;
        double threshold = selector == DctSelector.Dct ? context.Record(nameof(Threshold), Threshold ?? DctThreshold) : 0;
        if (selector == DctSelector.Lpa)
        {
            // The point-wise segmentation: each pixel's four quadrant sizes, from local means.
            var windows = new LpaWindows(input.Size, sizes, LpaWindow.Quadrants, order: 0, LpaKernel.Rectangular);
            var lpa = new LpaIci(input, units, windows, LpaEstimator.Polynomial);
            threshold = context.Record(nameof(Threshold), Threshold ?? CrossValidate(lpa, work.Part(0.05)));
            lpa.Run(threshold, output: null, maps, work.Part(0.15));
            work = work.Part(0.8);
        }

        // DCT filtering in every window, and the average of all estimates of each pixel.
        Raster output = input.AllocateLike();
        WindowDct[] transforms = [.. sizes.Select(size => new WindowDct(size, units))];
        var grid = new TileGrid(input.Size, TileLimit);
        Scheduler.ForEachTile(work, grid, scratch =>
        {
            var worker =
                new DctWorker(input, output, units, transforms, IciRule.LargestRegion(grid), scratch, work.Cancellation);
            return selector switch
            {
                DctSelector.Lpa => tile => worker.FilterInQuadrants(tile, maps!),
                DctSelector.Dct => tile => worker.FilterByIci(tile, threshold, maps),
                _ => tile => worker.FilterInFixedWindows(tile),
            };
        });
        return output;
    }
}
