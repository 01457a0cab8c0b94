using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Global;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "L0Smoothing", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeL0SmoothingCommand : FilterCommand
{
    [Parameter, ValidateRange(0.0, L0Filter.MaxLambda)]
    public double? Lambda { get; set; }

    private protected override IFilter CreateFilter() => new L0Filter { Lambda = Lambda };
}
