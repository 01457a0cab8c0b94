using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Local;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "BilateralFilter", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeBilateralFilterCommand : ClassicDenoiserCommand
{
    [Parameter, ValidateRange(0.0, BilateralFilter.MaxSigma)]
    public double? Sigma { get; set; }

    [Parameter, ValidateRange(0.0, BilateralFilter.MaxRangeSigma)]
    public double? RangeSigma { get; set; }

    [Parameter, ValidateRange(1, BilateralFilter.MaxRadius)]
    public int? Radius { get; set; }

    [Parameter, ValidateRange(1, BilateralFilter.MaxStages)]
    public int? Stages { get; set; }

    [Parameter, ValidateNotNull]
    public object? Guide { get; set; }

    private protected override object? GuideSource => Guide;

    private protected override Denoiser CreateDenoiser()
    {
        RejectNoiseOptionsWith(nameof(Sigma), nameof(RangeSigma));
        var filter = new BilateralFilter { Sigma = Sigma, RangeSigma = RangeSigma, Radius = Radius, Stages = Stages };
        int growth = BilateralFilter.Growth(Stages ?? 1);
        RejectIf(
            Sigma * growth > BilateralFilter.MaxSigma || Radius * growth > BilateralFilter.MaxRadius,
            $"Each stage doubles -Sigma and -Radius, and in the last of {Stages} they may be at most "
            + $"{BilateralFilter.MaxSigma} and {BilateralFilter.MaxRadius}.");
        return filter;
    }
}
