namespace EdgeSmoothing.Filters.Diffusion;

/// <summary>
/// Perona and Malik's diffusion du/dt = div(g·∇u), which slows where the gradient is large. With a sigma, g is taken from a
/// blurred copy (Catté, Lions, Morel and Coll), so that noise is not mistaken for edges.
/// </summary>
internal sealed record PeronaMalikFilter : DiffusionFilter
{
    public const double DefaultSigma = 0.6;

    /// <summary>The gradient at which diffusion has slowed markedly, in levels per pixel; null to derive it from the noise.</summary>
    public double? Contrast { get; init; }

    public double Sigma { get; init; } = DefaultSigma;

    public Diffusivity Diffusivity { get; init; }

    public override bool FiltersVolumes => true;

    public override Raster Apply(Raster input, FilterContext context)
    {
        NoiseScale? noise = Contrast is null || Time is null ? MeasureScale(input, context) : null;
        var kernel = new GaussianKernel(context.Record(nameof(Sigma), Sigma));
        double contrast = context.Record(nameof(Contrast), Contrast ?? DefaultContrast(noise));
        double time = Time ?? DefaultTime(noise);
        context.Record(nameof(Diffusivity), Diffusivity);
        return contrast == 0 ? input : Evolve(
            input,
            context,
            time,
            input.IsVolume ? StableVolumeStep : StableStep,
            reach: kernel.Radius + 2,
            (scratch, size, halo, tau) => new PeronaMalikStep(new(kernel, scratch, input.Channels, size, halo), Diffusivity, contrast, tau, new(scratch, 1, size, halo)));
    }

    /// <summary>The exponential falls much faster, so it needs a higher contrast, and then less time.</summary>
    private double DefaultContrast(NoiseScale? noise) => (Diffusivity == Diffusivity.Rational ? 0.65 : 1.3) * GradientScale(noise, Sigma);

    private double DefaultTime(NoiseScale? noise) => (Diffusivity == Diffusivity.Rational ? 1.9 : 1.4) * Math.Pow(noise?.Length ?? 0, 2);
}
