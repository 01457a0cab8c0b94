using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Diffusion;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "PeronaMalik", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokePeronaMalikCommand : ClassicDenoiserCommand
{
    [Parameter, ValidateRange(DiffusionFilter.MinContrast, DiffusionFilter.MaxContrast)]
    public double? Contrast { get; set; }

    [Parameter, ValidateRange(0.0, DiffusionFilter.MaxTime)]
    public double? Time { get; set; }

    [Parameter, ValidateRange(DiffusionFilter.MinTimeStep, DiffusionFilter.StableStep)]
    public double? TimeStep { get; set; }

    [Parameter, ValidateRange(0.0, DiffusionFilter.MaxSigma)]
    public double Sigma { get; set; } = PeronaMalikFilter.DefaultSigma;

    [Parameter]
    public Diffusivity Diffusivity { get; set; }

    private protected override Denoiser CreateDenoiser()
    {
        RejectNoiseOptionsWith(nameof(Contrast), nameof(Time));
        return new PeronaMalikFilter { Contrast = Contrast, Time = Time, TimeStep = TimeStep, Sigma = Sigma, Diffusivity = Diffusivity };
    }
}
