using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Diffusion;

/// <summary>
/// Perona and Malik's diffusion du/dt = div(g·∇u), which slows where the gradient is large. With a sigma it is the
/// regularised model of Catté, Lions, Morel and Coll. <see cref="PeronaMalikStep"/> states the scheme.
/// </summary>
internal sealed record PeronaMalikFilter : NonlinearDiffusionFilter
{
    public Diffusivity Diffusivity { get; init; }

    public override bool FiltersVolumes => true;

    /// <summary>The exponential falls much faster, so it needs a higher contrast, and then less time.</summary>
    protected override (double Sigma, double Contrast, double Time) Defaults =>
        Diffusivity == Diffusivity.Rational ? (0.6, 0.65, 1.9) : (0.6, 1.3, 1.4);

    protected override int Reach => 2;

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context)
    {
        context.Record(nameof(Diffusivity), Diffusivity);
        return base.Filter(input, noise, context);
    }

    protected override IDiffusionStep CreateStep(Regulariser regulariser, double contrast, float tau, StepScratch scratch) =>
        new PeronaMalikStep(regulariser, Diffusivity, contrast, tau, scratch.NewBlock(1));
}
