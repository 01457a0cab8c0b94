using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Diffusion;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "LinearDiffusion", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeLinearDiffusionCommand : ClassicDenoiserCommand
{
    [Parameter, ValidateRange(0.0, DiffusionFilter.MaxTime)]
    public double? Time { get; set; }

    [Parameter, ValidateRange(DiffusionFilter.MinTimeStep, DiffusionFilter.StableStep)]
    public double? TimeStep { get; set; }

    private protected override Denoiser CreateDenoiser()
    {
        RejectNoiseOptionsWith(nameof(Time));
        return new LinearDiffusionFilter { Time = Time, TimeStep = TimeStep };
    }
}
