using EdgeSmoothing.Filters.Adaptive;

namespace EdgeSmoothing.Cmdlets;

/// <summary>The base of filters that choose among window sizes by the intersection of confidence intervals.</summary>
public abstract class IciCommand : DenoiserCommand
{
    private protected IciCommand()
    {
    }

    [Parameter, ValidateRange(0.01, 100.0)]
    public double? Threshold { get; set; }

    [Parameter, ValidateCount(1, IciDenoiser.MaxWindowSizes), ValidateRange(1, IciDenoiser.MaxWindowSize)]
    public int[]? WindowSize { get; set; }

    [Parameter]
    public SwitchParameter IncludeMap { get; set; }

    private protected sealed override bool WantsMaps => IncludeMap;

    private protected bool HasOneSize => WindowSize?.Distinct().Count() == 1;
}
