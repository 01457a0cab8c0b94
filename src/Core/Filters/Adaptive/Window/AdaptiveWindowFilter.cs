using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// Adaptive window smoothing: every pixel's window grows, weighted by the previous estimates, until its estimate
/// leaves the confidence interval of an earlier one. <see cref="WindowGrowth"/> states the formulas.
/// </summary>
internal sealed record AdaptiveWindowFilter : SingleLevelDenoiser
{
    public const int LargestRadius = 30;
    public const double MinLambda = 0.1, MaxLambda = 100, MinThreshold = 0.1, MaxThreshold = 1000;
    public const double DefaultTolerance = 0.001;

    /// <summary>Stands in for no noise at all, in levels, where the local model still has texture to remove.</summary>
    private const double FaintestNoise = 1e-9;

    /// <summary>The radius of the last window; null for the kernel's own default.</summary>
    public int? MaxRadius { get; init; }

    /// <summary>
    /// The difference, in deviations of the estimate, at which weights begin to fall; null for the kernel's default.
    /// </summary>
    public double? Lambda { get; init; }

    /// <summary>The pointwise rule's limit on a squared difference, in variances; null for the default.</summary>
    public double? Threshold { get; init; }

    /// <summary>Windows stop growing once the I-divergence has fallen to this share of its largest value.</summary>
    public double Tolerance { get; init; } = DefaultTolerance;

    public AdaptiveWindowKernel Kernel { get; init; }

    public AdaptiveNoiseModel NoiseModel { get; init; }

    public override bool FiltersVolumes => true;

    /// <summary>The local model has a map of its own.</summary>
    protected override bool FollowsMap => NoiseModel == AdaptiveNoiseModel.Global;

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context) =>
        Smooth(input, noise, context.Record(nameof(NoiseModel), NoiseModel), context, context.Work);

    /// <summary>
    /// In a volume the first window already holds 27 samples, so weights must be stricter to keep edges. The rule is
    /// more lenient there, or the few voxels that it stops by chance would be most of the error.
    /// </summary>
    private (int MaxRadius, WindowRule Rule) Defaults(bool volume) => (Kernel, volume) switch
    {
        (AdaptiveWindowKernel.Huber, false) => (15, new(Kernel, Lambda: 3, Threshold: 8)),
        (AdaptiveWindowKernel.Huber, true) => (5, new(Kernel, Lambda: 2, Threshold: 16)),
        (_, false) => (4, new(Kernel, Lambda: 5, Threshold: 8)),
        (_, true) => (3, new(Kernel, Lambda: 5.5, Threshold: 16)),
    };

    private Raster Smooth(Raster input, NoiseProfile noise, AdaptiveNoiseModel model, FilterContext context, Work work)
    {
        (int maxRadius, WindowRule rule) = Defaults(input.IsVolume);
        context.Record(nameof(Kernel), Kernel);
        maxRadius = context.Record(nameof(MaxRadius), MaxRadius ?? maxRadius);
        rule = rule with
        {
            Lambda = context.Record(nameof(Lambda), Lambda ?? rule.Lambda),
            Threshold = context.Record(nameof(Threshold), Threshold ?? rule.Threshold),
        };
        context.Record(nameof(Tolerance), Tolerance);

        bool local = model == AdaptiveNoiseModel.Local && Strength > 0;
        if (noise.IsNegligible && !local)
        {
            context.Record("Iterations", 0);
            WindowGrowth.AddIdleMaps(input.Size, context);
            return input;
        }

        // Initialization: each window holds its own pixel, with the variance of the noise there.
        var units =
            NoiseUnits.Of(local && noise.Sigma < FaintestNoise ? NoiseProfile.White(FaintestNoise, input.Channels) : noise);
        Raster? localNoise = local ? LocalNoise.Measure(input, units.Luma, Strength, work.Part(0.05)) : null;
        var windows = new WindowGrowth(input, units, localNoise, rule, context.WantsMaps);

        double Cost(int radius) => Math.Pow((2 * radius) + 1, input.IsVolume ? 3 : 2);
        double largest = 0, totalCost = Enumerable.Range(1, maxRadius).Sum(Cost) / 0.9;
        for (bool converged = false; !converged && windows.Radius < maxRadius;)
        {
            // Estimation and pointwise control, then the test for convergence.
            double divergence = windows.Grow(work.Part(Cost(windows.Radius + 1) / totalCost));
            largest = Math.Max(largest, divergence);
            converged = largest == 0 || divergence < Tolerance * largest;
        }

        context.Record("Iterations", windows.Radius);
        windows.AddMaps(context);
        return windows.Finish(work.Part(0.05));
    }
}

/// <summary>The constants of equations (4) and (6).</summary>
internal readonly record struct WindowRule(AdaptiveWindowKernel Kernel, double Lambda, double Threshold);
