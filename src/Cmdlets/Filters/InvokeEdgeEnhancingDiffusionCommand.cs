using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Diffusion;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "EdgeEnhancingDiffusion", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeEdgeEnhancingDiffusionCommand : ClassicDenoiserCommand
{
    [Parameter, ValidateRange(DiffusionFilter.MinContrast, DiffusionFilter.MaxContrast)]
    public double? Contrast { get; set; }

    [Parameter, ValidateRange(0.0, DiffusionFilter.MaxTime)]
    public double? Time { get; set; }

    [Parameter, ValidateRange(DiffusionFilter.MinTimeStep, EdgeEnhancingFilter.StableTensorStep)]
    public double? TimeStep { get; set; }

    [Parameter, ValidateRange(0.0, DiffusionFilter.MaxSigma)]
    public double Sigma { get; set; } = EdgeEnhancingFilter.DefaultSigma;

    private protected override Denoiser CreateDenoiser()
    {
        RejectNoiseOptionsWith(nameof(Contrast), nameof(Time));
        return new EdgeEnhancingFilter { Contrast = Contrast, Time = Time, TimeStep = TimeStep, Sigma = Sigma };
    }
}
