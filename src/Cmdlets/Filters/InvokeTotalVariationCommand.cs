using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Variational;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "TotalVariation", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeTotalVariationCommand : ClassicDenoiserCommand
{
    [Parameter, ValidateRange(0.0, TotalVariationFilter.MaxWeight)]
    public double? Weight { get; set; }

    [Parameter, ValidateRange(0.0, TotalVariationFilter.MaxWeight)]
    public double? Time { get; set; }

    [Parameter, ValidateRange(TotalVariationFilter.MinTolerance, TotalVariationFilter.MaxTolerance)]
    public double? Tolerance { get; set; }

    private protected override Denoiser CreateDenoiser()
    {
        RejectIf(Weight is not null && Time is not null, "Give -Weight for the ROF model or -Time for the TV flow, not both.");
        RejectNoiseOptionsWith(nameof(Weight));
        RejectNoiseOptionsWith(nameof(Time));
        return new TotalVariationFilter { Weight = Weight, Time = Time, Tolerance = Tolerance };
    }
}
