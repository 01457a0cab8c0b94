namespace EdgeSmoothing.Filters.Diffusion;

/// <summary>
/// Weickert's edge-enhancing diffusion du/dt = div(M·∇u). The tensor M diffuses freely along the edges of a blurred copy,
/// and across them only where they are weak.
/// </summary>
internal sealed record EdgeEnhancingFilter : DiffusionFilter
{
    /// <summary>A cell's matrix has no eigenvalue above 1, and a pixel lies in four cells.</summary>
    public const double StableTensorStep = 0.5;

    public const double DefaultSigma = 1;

    /// <summary>The gradient at which the flow across an edge is greatest, in levels per pixel; null to derive it from the noise.</summary>
    public double? Contrast { get; init; }

    public double Sigma { get; init; } = DefaultSigma;

    public override bool FiltersVolumes => false;

    public override Raster Apply(Raster input, FilterContext context)
    {
        NoiseScale? noise = Contrast is null || Time is null ? MeasureScale(input, context) : null;
        var kernel = new GaussianKernel(context.Record(nameof(Sigma), Sigma));
        double contrast = context.Record(nameof(Contrast), Contrast ?? (0.76 * GradientScale(noise, Sigma)));
        double time = Time ?? (1.45 * Math.Pow(noise?.Length ?? 0, 2));
        return contrast == 0 ? input : Evolve(
            input,
            context,
            time,
            StableTensorStep / 2,
            reach: kernel.Radius + 1,
            (scratch, size, halo, tau) => new EdgeEnhancingStep(new(kernel, scratch, input.Channels, size, halo), contrast, tau, new(scratch, 4, size, halo)));
    }
}
