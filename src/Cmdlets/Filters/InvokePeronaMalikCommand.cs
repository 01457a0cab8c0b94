using EdgeSmoothing.Filters.Diffusion;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "PeronaMalik", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokePeronaMalikCommand : NonlinearDiffusionCommand
{
    [Parameter, ValidateRange(DiffusionFilter.MinTimeStep, DiffusionFilter.StableStep)]
    public double? TimeStep { get; set; }

    [Parameter, OneValue]
    public Diffusivity Diffusivity { get; set; }

    private protected override NonlinearDiffusionFilter CreateDiffusion() =>
        new PeronaMalikFilter { TimeStep = TimeStep, Diffusivity = Diffusivity };
}
