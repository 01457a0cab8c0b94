using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Local;

/// <summary>
/// The bilateral filter (Tomasi and Manduchi): a mean weighted by nearness in place and in colour,
/// <code>
/// w(p, q) = exp(−|p − q|² / (2·Sigma²))·exp(−mean over channels of (f(p) − f(q))² / (2·RangeSigma²))
/// </code>
/// Several stages make Aurich and Weule's chain: each is twice as wide as the last and admits half the difference.
/// With a guide it is the joint filter, whose weights come from the guide; see <see cref="BilateralSum"/>.
/// </summary>
internal sealed record BilateralFilter : ClassicDenoiser
{
    public const double MaxSigma = 100, MaxVolumeSigma = 24, MaxRangeSigma = 10_000;
    public const int MaxRadius = 300, MaxVolumeRadius = 72, MaxStages = 6;

    /// <summary>From this sigma on, the grid is faster than the exact sum.</summary>
    private const double GridSigma = 4.5;

    /// <summary>The first stage's deviation in pixels.</summary>
    public double? Sigma { get; init; }

    /// <summary>The first stage's deviation in levels.</summary>
    public double? RangeSigma { get; init; }

    /// <summary>The first stage's window; null for three sigmas. With a given radius the sum is always exact.</summary>
    public int? Radius { get; init; }

    /// <summary>
    /// Null for the plain filter if any other setting is given, and else for two stages, which denoise better.
    /// </summary>
    public int? Stages { get; init; }

    public override bool FiltersVolumes => true;

    protected override bool NeedsNoise => Sigma is null || RangeSigma is null;

    protected override bool FollowsMap => RangeSigma is null;

    /// <summary>How many times wider the last stage is than the first.</summary>
    public static int Growth(int stages) => 1 << (stages - 1);

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context)
    {
        NoiseScale scale = MeasureScale(input, noise, context) ?? default;
        int stages = Stages ?? (Sigma is null && RangeSigma is null && Radius is null && context.Guide is null ? 2 : 1);
        double sigma = context.Record(nameof(Sigma), Sigma ?? DefaultSigma(scale, stages, context.Guide is not null));
        double range = context.Record(nameof(RangeSigma), RangeSigma ?? DefaultRange(scale, stages, context));
        context.Record(nameof(Radius), Radius ?? GaussianKernel.RadiusOf(sigma));
        context.Record(nameof(Stages), stages);
        if (sigma == 0 || range < Levels.SmallestRange)
        {
            return input;
        }

        (string name, double limit) = Radius is null ? (nameof(Sigma), MaxVolumeSigma) : (nameof(Radius), MaxVolumeRadius);
        VolumeLimit.Check(input, name, Radius ?? sigma, limit / Growth(stages), stages > 1 ? $" with {stages} stages" : "");
        var rasters = new RasterRelay(input);
        var methods = new List<string>();
        for (int stage = 0; stage < stages; stage++)
        {
            (Raster source, Raster target) = rasters.Next();
            int factor = 1 << stage;
            Work work = context.Work.Part(1.0 / stages);
            methods.Add(RunStage(source, context.Guide, target, sigma * factor, range / factor, Radius * factor, work));
        }

        context.Record("Method", string.Join('+', methods.Distinct()));
        return rasters.Latest;
    }

    /// <summary>
    /// A longer chain starts narrower, since its later stages do the wide smoothing. A guide allows a wider one.
    /// </summary>
    private static double DefaultSigma(NoiseScale noise, int stages, bool guided) => Math.Pow(0.65, stages - 1)
        * (guided ? Math.Max(2, 3 * noise.Length) : noise.Between(grey: 1.4, color: 2.1) * Math.Sqrt(noise.Length));

    /// <summary>A single stage must admit nearly all the noise; a chain can leave some for the next stage.</summary>
    private double DefaultRange(NoiseScale noise, int stages, FilterContext context) =>
        context.Guide is { } guide ? 3 * guide.Channels * GuideLevel(context)
        : stages == 1 ? noise.Level * noise.Between(grey: 3.3, color: 1.9) * Math.Sqrt(noise.Length)
        : noise.Level * noise.Between(grey: 2.2, color: 1.2);

    private static string RunStage(
        Raster source, Raster? guide, Raster target, double sigma, double range, int? givenRadius, Work work)
    {
        Extent reach = Extent.Radius(givenRadius ?? GaussianKernel.RadiusOf(sigma), source.IsVolume);
        if (givenRadius is null && guide is null && sigma >= GridSigma && BilateralGrid.For(source, sigma, range) is { } grid)
        {
            work.Note($"Sigma {sigma:G4} is approximated on a bilateral grid. Give -Radius for the exact sum.");
            grid.Run(target, work);
            return "Grid";
        }

        if (givenRadius is null && BilateralWindow.IsWorthSampling(reach))
        {
            work.Note($"Sigma {sigma:G4} is approximated by sampling the window. Give -Radius for the exact sum.");
            BilateralWindow.Sampled(sigma, reach, round: guide is not null).Run(source, guide, target, range, work);
            return "Sampled";
        }

        BilateralWindow.Whole(sigma, reach, round: guide is not null).Run(source, guide, target, range, work);
        return "Exact";
    }
}
