using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Adaptive;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "IciDct", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeIciDctCommand : DenoiserCommand
{
    [Parameter]
    public DctSelector Selector { get; set; }

    [Parameter, ValidateRange(0.01, 100.0)]
    public double? Threshold { get; set; }

    [Parameter, ValidateCount(1, IciDenoiser.MaxWindowSizes), ValidateRange(1, IciDenoiser.MaxWindowSize)]
    public int[]? WindowSize { get; set; }

    [Parameter]
    public SwitchParameter IncludeMap { get; set; }

    private protected override bool WantsMaps => IncludeMap;

    private protected override Denoiser CreateDenoiser()
    {
        RejectIf(
            WindowSize?.Distinct().Count() == 1 && (Threshold is not null || WasGiven(nameof(Selector))),
            "-Selector and -Threshold choose among window sizes, so they have no effect with one -WindowSize.");
        return new IciDctFilter { Selector = Selector, Threshold = Threshold, WindowSize = WindowSize };
    }
}
