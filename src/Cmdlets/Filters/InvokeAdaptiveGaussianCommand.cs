using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Adaptive;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "AdaptiveGaussian", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeAdaptiveGaussianCommand : DenoiserCommand
{
    [Parameter, ValidateRange(AdaptiveGaussianFilter.SmallestSigma, AdaptiveGaussianFilter.LargestSigma)]
    public double? MinSigma { get; set; }

    [Parameter, ValidateRange(AdaptiveGaussianFilter.SmallestSigma, AdaptiveGaussianFilter.LargestSigma)]
    public double? MaxSigma { get; set; }

    [Parameter, ValidateRange(0.0, 1e6)]
    public double? Penalty { get; set; }

    [Parameter]
    public SwitchParameter IncludeMap { get; set; }

    private protected override bool WantsMaps => IncludeMap;

    private protected override Denoiser CreateDenoiser()
    {
        RejectIf(MinSigma > MaxSigma, "-MinSigma must not be larger than -MaxSigma.");
        RejectIf(
            Penalty is not null && (NoiseSigma is not null || Noise is not null),
            $"{(Noise is null ? "-NoiseSigma" : "-Noise")} only sets the penalty, so it has no effect with -Penalty.");
        return new AdaptiveGaussianFilter { MinSigma = MinSigma, MaxSigma = MaxSigma, Penalty = Penalty };
    }
}
