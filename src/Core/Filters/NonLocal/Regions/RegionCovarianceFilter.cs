namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// Region covariance smoothing (Karacan, Erdem and Erdem): each pixel becomes the mean of nearby pixels whose patches
/// have the same statistics as its own. All patches of one texture do, so texture averages out and structure stays.
/// </summary>
internal sealed record RegionCovarianceFilter : IFilter
{
    public const int DefaultPatchRadius = 4, MaxPatchRadius = 30;
    public const int DefaultSearchRadius = 10, MaxSearchRadius = 40;

    /// <summary>Below the least bandwidth, the rounding of single-precision distances would show in the weights.</summary>
    public const double MinBandwidth = 0.02, MaxBandwidth = 100;

    public RegionCovarianceModel Model { get; init; } = RegionCovarianceModel.KullbackLeibler;

    /// <summary>Patches are 2·radius + 1 wide, which sets the size of what counts as texture.</summary>
    public int PatchRadius { get; init; } = DefaultPatchRadius;

    public int SearchRadius { get; init; } = DefaultSearchRadius;

    /// <summary>The σ of the weight exp(−d / 2σ²); null for the model's own default.</summary>
    public double? Bandwidth { get; init; }

    public bool FiltersVolumes => false;

    public Raster Apply(Raster input, FilterContext context)
    {
        context.Record(nameof(Model), Model);
        context.Record(nameof(PatchRadius), PatchRadius);
        context.Record(nameof(SearchRadius), SearchRadius);
        return Model switch
        {
            RegionCovarianceModel.SigmaPoints => Smooth<SigmaPointDistance>(input, context),
            RegionCovarianceModel.Mahalanobis => Smooth<MahalanobisDistance>(input, context),
            _ => Smooth<KullbackLeiblerDistance>(input, context),
        };
    }

    private Raster Smooth<TDistance>(Raster input, FilterContext context)
        where TDistance : struct, IRegionDistance
    {
        double bandwidth = context.Record(nameof(Bandwidth), Bandwidth ?? TDistance.DefaultBandwidth);

        // The features are normalised over the whole image. All else is local: statistics, distances, weighted mean.
        FeatureScale scale = RegionFeatures.Measure(input, context.Work.Part(0.02));
        var search = new RegionSearch(PatchRadius, SearchRadius, bandwidth, scale);
        var grid = new TileGrid(input.Size, RegionSearch.TileLimit);
        Raster output = input.AllocateLike();
        Scheduler.ForEachTile(context.Work.Part(0.98), grid, scratch =>
            new RegionWorker<TDistance>(search, input, output, grid.TileSize, scratch, context.Work.Cancellation).Process);
        return output;
    }
}

/// <summary>The settings of one run, with nothing left to choose.</summary>
internal sealed record RegionSearch(int PatchRadius, int SearchRadius, double Bandwidth, FeatureScale Scale)
{
    /// <summary>
    /// Narrow, so that the descriptors under a search window stay in the cache; tall, to spread the halo's cost.
    /// </summary>
    public static Extent TileLimit => new(128, 256, 1);
}
