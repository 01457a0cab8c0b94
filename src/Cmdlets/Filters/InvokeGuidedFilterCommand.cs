using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Guided;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "GuidedFilter", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeGuidedFilterCommand : ClassicDenoiserCommand
{
    [Parameter, ValidateRange(0, GuidedFilter.MaxRadius)]
    public int? Radius { get; set; }

    [Parameter, ValidateRange(0.0, GuidedFilter.MaxRangeSigma)]
    public double? RangeSigma { get; set; }

    [Parameter, ValidateNotNull]
    public object? Guide { get; set; }

    private protected override object? GuideSource => Guide;

    private protected override Denoiser CreateDenoiser()
    {
        RejectNoiseOptionsWith(nameof(Radius), nameof(RangeSigma));
        return new GuidedFilter { Radius = Radius, RangeSigma = RangeSigma };
    }
}
