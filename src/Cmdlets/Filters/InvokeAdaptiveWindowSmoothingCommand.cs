using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Adaptive;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "AdaptiveWindowSmoothing", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeAdaptiveWindowSmoothingCommand : DenoiserCommand
{
    [Parameter, ValidateRange(1, AdaptiveWindowFilter.LargestRadius)]
    public int? MaxRadius { get; set; }

    [Parameter, ValidateRange(AdaptiveWindowFilter.MinLambda, AdaptiveWindowFilter.MaxLambda)]
    public double? Lambda { get; set; }

    [Parameter, ValidateRange(AdaptiveWindowFilter.MinThreshold, AdaptiveWindowFilter.MaxThreshold)]
    public double? Threshold { get; set; }

    [Parameter, ValidateRange(0.0, 1.0)]
    public double Tolerance { get; set; } = AdaptiveWindowFilter.DefaultTolerance;

    [Parameter, OneValue]
    public AdaptiveWindowKernel Kernel { get; set; }

    [Parameter, OneValue]
    public AdaptiveNoiseModel NoiseModel { get; set; }

    [Parameter]
    public SwitchParameter IncludeMap { get; set; }

    private protected override bool WantsMaps => IncludeMap;

    private protected override Denoiser CreateDenoiser() => new AdaptiveWindowFilter
    {
        MaxRadius = MaxRadius,
        Lambda = Lambda,
        Threshold = Threshold,
        Tolerance = Tolerance,
        Kernel = Kernel,
        NoiseModel = NoiseModel,
    };
}
