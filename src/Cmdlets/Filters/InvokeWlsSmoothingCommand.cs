using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Global;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "WlsSmoothing", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeWlsSmoothingCommand : FilterCommand
{
    [Parameter, ValidateRange(0.0, WlsFilter.MaxLambda)]
    public double Lambda { get; set; } = WlsFilter.DefaultLambda;

    [Parameter, ValidateRange(0.0, WlsFilter.MaxRangeSigma)]
    public double? RangeSigma { get; set; }

    [Parameter, ValidateNotNull]
    public object? Guide { get; set; }

    private protected override object? GuideSource => Guide;

    private protected override IFilter CreateFilter() => new WlsFilter { Lambda = Lambda, RangeSigma = RangeSigma };
}
