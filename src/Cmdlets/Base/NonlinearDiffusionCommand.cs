using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Diffusion;

namespace EdgeSmoothing.Cmdlets;

/// <summary>The base of diffusions that stop at edges. Each adds -TimeStep with its own stable range.</summary>
public abstract class NonlinearDiffusionCommand : ClassicDenoiserCommand
{
    private protected NonlinearDiffusionCommand()
    {
    }

    [Parameter, ValidateRange(NonlinearDiffusionFilter.MinContrast, NonlinearDiffusionFilter.MaxContrast)]
    public double? Contrast { get; set; }

    [Parameter, ValidateRange(0.0, DiffusionFilter.MaxTime)]
    public double? Time { get; set; }

    [Parameter, ValidateRange(0.0, NonlinearDiffusionFilter.MaxSigma)]
    public double? Sigma { get; set; }

    private protected abstract NonlinearDiffusionFilter CreateDiffusion();

    private protected sealed override Denoiser CreateDenoiser()
    {
        RejectNoiseOptionsWith(nameof(Contrast), nameof(Time));
        return CreateDiffusion() with { Contrast = Contrast, Time = Time, Sigma = Sigma };
    }
}
