using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Adaptive;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "IciLpa", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeIciLpaCommand : IciCommand
{
    [Parameter, ValidateRange(0, LpaWindows.MaxOrder)]
    public int Order { get; set; }

    [Parameter, OneValue]
    public LpaWindow Window { get; set; }

    [Parameter, OneValue]
    public LpaKernel? Kernel { get; set; }

    [Parameter, OneValue]
    public LpaEstimator Estimator { get; set; }

    private protected override Denoiser CreateDenoiser()
    {
        RejectIf(
            Estimator == LpaEstimator.Median && (Order != 0 || Kernel is not (null or LpaKernel.Rectangular)),
            "-Estimator Median fits no polynomial and weighs all samples alike, so -Order and -Kernel have no effect on it.");
        RejectIf(
            Window == LpaWindow.Symmetric && WindowSize?.Any(int.IsEvenInteger) == true,
            "A symmetric window has a centre pixel, so every -WindowSize must be odd.");
        RejectIf(
            HasOneSize && Threshold is not null,
            "-Threshold chooses among window sizes, so it has no effect with one -WindowSize.");
        return new IciLpaFilter
        {
            Order = Order,
            Threshold = Threshold,
            WindowSize = WindowSize,
            Window = Window,
            Kernel = Kernel,
            Estimator = Estimator,
        };
    }
}
