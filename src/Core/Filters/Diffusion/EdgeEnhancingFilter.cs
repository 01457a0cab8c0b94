namespace EdgeSmoothing.Filters.Diffusion;

/// <summary>
/// Weickert's edge-enhancing diffusion du/dt = div(M·∇u). The tensor M diffuses freely along edges, and across them only
/// where they are weak. <see cref="EdgeEnhancingStep"/> states the scheme.
/// </summary>
internal sealed record EdgeEnhancingFilter : NonlinearDiffusionFilter
{
    /// <summary>A cell's matrix has no eigenvalue above 1, and a pixel lies in four cells.</summary>
    public const double StableTensorStep = 0.5;

    public override bool FiltersVolumes => false;

    protected override (double Sigma, double Contrast, double Time) Defaults => (1, 0.76, 1.45);

    protected override int Reach => 1;

    protected override IDiffusionStep CreateStep(Regulariser regulariser, double contrast, float tau, StepScratch scratch) =>
        new EdgeEnhancingStep(regulariser, contrast, tau, scratch.NewBlock(4));
}
