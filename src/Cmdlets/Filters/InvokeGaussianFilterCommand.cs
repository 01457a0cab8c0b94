using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Local;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "GaussianFilter", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeGaussianFilterCommand : ClassicDenoiserCommand
{
    [Parameter, ValidateRange(0.0, GaussianFilter.MaxSigma)]
    public double? Sigma { get; set; }

    private protected override Denoiser CreateDenoiser()
    {
        RejectNoiseOptionsWith(nameof(Sigma));
        return new GaussianFilter { Sigma = Sigma };
    }
}
