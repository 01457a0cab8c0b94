using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Diffusion;

/// <summary>
/// A diffusion that slows at the edges of a blurred copy of the image, so that noise is not mistaken for edges.
/// </summary>
internal abstract record NonlinearDiffusionFilter : DiffusionFilter
{
    public const double MinContrast = 1e-6, MaxContrast = 10_000, MaxSigma = 10;

    /// <summary>The gradient that counts as an edge, in levels per pixel; null to derive it from the noise.</summary>
    public double? Contrast { get; init; }

    /// <summary>The copy's blur in pixels; 0 for none, and null for the model's default.</summary>
    public double? Sigma { get; init; }

    /// <summary>The default sigma, and the factors of the default contrast and time.</summary>
    protected abstract (double Sigma, double Contrast, double Time) Defaults { get; }

    /// <summary>How far a step looks beyond the blur, in pixels.</summary>
    protected abstract int Reach { get; }

    protected override bool NeedsNoise => Contrast is null || Time is null;

    protected override bool FollowsMap => Contrast is null;

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context)
    {
        NoiseScale scale = MeasureScale(input, noise, context) ?? default;
        double sigma = context.Record(nameof(Sigma), Sigma ?? Defaults.Sigma);

        // The noise in a gradient falls with the blur it is taken under, and an image that is smoothed for long has gentle
        // edges to keep.
        double gradient = scale.Level == 0 ? 0 : scale.Level / ((1 + sigma) * Math.Sqrt(scale.Length));
        double contrast = context.Record(nameof(Contrast), Contrast ?? (Defaults.Contrast * gradient));
        double time = contrast == 0 ? 0 : Time ?? (Defaults.Time * scale.Length * scale.Length);
        var kernel = new GaussianKernel(sigma);
        return Evolve(input, context, time, StableStep, kernel.Radius + Reach, (scratch, tau) =>
            CreateStep(new Regulariser(kernel, scratch, input.Channels), contrast, tau, scratch));
    }

    protected abstract IDiffusionStep CreateStep(Regulariser regulariser, double contrast, float tau, StepScratch scratch);
}
