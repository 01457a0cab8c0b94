using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Local;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "MedianFilter", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeMedianFilterCommand : FilterCommand
{
    [Parameter, ValidateRange(0, MedianFilter.MaxRadius)]
    public int Radius { get; set; } = MedianFilter.DefaultRadius;

    private protected override IFilter CreateFilter() => new MedianFilter { Radius = Radius };
}
