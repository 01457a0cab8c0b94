using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Local;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "RollingGuidanceFilter", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeRollingGuidanceFilterCommand : FilterCommand
{
    [Parameter, ValidateRange(0.0, BilateralFilter.MaxSigma)]
    public double Sigma { get; set; } = RollingGuidanceFilter.DefaultSigma;

    [Parameter, ValidateRange(0.0, BilateralFilter.MaxRangeSigma)]
    public double? RangeSigma { get; set; }

    [Parameter, ValidateRange(1, RollingGuidanceFilter.MaxIterations)]
    public int Iterations { get; set; } = RollingGuidanceFilter.DefaultIterations;

    private protected override IFilter CreateFilter() =>
        new RollingGuidanceFilter { Sigma = Sigma, RangeSigma = RangeSigma, Iterations = Iterations };
}
