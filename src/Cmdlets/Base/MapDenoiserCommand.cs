namespace EdgeSmoothing.Cmdlets;

/// <summary>The base of denoisers that use the whole noise model: its map, and what its distribution does to the mean.</summary>
public abstract class MapDenoiserCommand : DenoiserCommand
{
    private protected MapDenoiserCommand()
    {
    }

    [Parameter, OneValue]
    public NoiseDistribution Distribution { get; set; }

    [Parameter]
    public SwitchParameter IncludeMap { get; set; }

    private protected sealed override bool WantsMaps => IncludeMap;
}
