using EdgeSmoothing.Filters.Diffusion;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "EdgeEnhancingDiffusion", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeEdgeEnhancingDiffusionCommand : NonlinearDiffusionCommand
{
    [Parameter, ValidateRange(DiffusionFilter.MinTimeStep, EdgeEnhancingFilter.StableTensorStep)]
    public double? TimeStep { get; set; }

    private protected override NonlinearDiffusionFilter CreateDiffusion() => new EdgeEnhancingFilter { TimeStep = TimeStep };
}
