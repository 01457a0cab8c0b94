using EdgeSmoothing.Filters;

namespace EdgeSmoothing.Cmdlets;

/// <summary>The base of filters whose defaults follow from the noise.</summary>
public abstract class DenoiserCommand : FilterCommand
{
    private protected DenoiserCommand()
    {
    }

    [Parameter, ValidateRange(0.0, Denoiser.MaxNoiseSigma)]
    public double? NoiseSigma { get; set; }

    [Parameter, ValidateRange(0.0, Denoiser.MaxStrength)]
    public double Strength { get; set; } = 1;

    private protected abstract Denoiser CreateDenoiser();

    private protected sealed override IFilter CreateFilter() =>
        CreateDenoiser() with { NoiseSigma = NoiseSigma, Strength = Strength };
}
