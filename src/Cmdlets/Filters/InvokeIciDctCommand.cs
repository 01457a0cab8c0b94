using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Adaptive;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "IciDct", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeIciDctCommand : IciCommand
{
    [Parameter, OneValue]
    public DctSelector Selector { get; set; }

    private protected override Denoiser CreateDenoiser()
    {
        RejectIf(
            HasOneSize && (Threshold is not null || WasGiven(nameof(Selector))),
            "-Selector and -Threshold choose among window sizes, so they have no effect with one -WindowSize.");
        return new IciDctFilter { Selector = Selector, Threshold = Threshold, WindowSize = WindowSize };
    }
}
