using EdgeSmoothing.Filters;

namespace EdgeSmoothing.Cmdlets;

/// <summary>The base of filters whose defaults follow from the noise.</summary>
public abstract class DenoiserCommand : FilterCommand
{
    private protected DenoiserCommand()
    {
    }

    /// <summary>The aliases are abbreviations that scripts for version 1.0 may use, and that would now fit -Noise too.</summary>
    [Parameter, ValidateRange(0.0, Denoiser.MaxNoiseSigma), Alias("N", "No", "Noi", "Nois")]
    public double? NoiseSigma { get; set; }

    [Parameter, Measurement]
    public NoiseMeasurement? Noise { get; set; }

    [Parameter, ValidateRange(0.0, Denoiser.MaxStrength)]
    public double Strength { get; set; } = 1;

    private protected abstract Denoiser CreateDenoiser();

    private protected sealed override IFilter CreateFilter()
    {
        RejectIf(Noise is not null && NoiseSigma is not null, "Give -Noise or -NoiseSigma, not both.");
        double? sigma = NoiseSigma ?? Noise?.GivenSigma;
        return CreateDenoiser() with { NoiseSigma = sigma, Noise = sigma is null ? Noise : null, Strength = Strength };
    }
}
