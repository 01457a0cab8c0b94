using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Adaptive;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "TwoClassSmoothing", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeTwoClassSmoothingCommand : DenoiserCommand
{
    [Parameter, ValidateCount(1, TwoClassFilter.MaxRadii), ValidateRange(1, TwoClassFilter.MaxRadius)]
    public int[]? Radius { get; set; }

    [Parameter, OneValue]
    public TwoClassClassifier Classifier { get; set; }

    [Parameter, ValidateRange(1e-6, 0.5)]
    public double Significance { get; set; } = TwoClassFilter.DefaultSignificance;

    [Parameter, ValidateRange(0, 8)]
    public int? MinAgreement { get; set; }

    [Parameter]
    public SwitchParameter IncludeMap { get; set; }

    private protected override bool WantsMaps => IncludeMap;

    private protected override Denoiser CreateDenoiser()
    {
        RejectIf(
            Radius?.Distinct().Count() > 1 && MinAgreement is not null,
            "-MinAgreement belongs to the fixed window, so it has no effect with several -Radius values.");
        return new TwoClassFilter
        {
            Radius = Radius,
            Classifier = Classifier,
            Significance = Significance,
            MinAgreement = MinAgreement,
        };
    }
}
