namespace EdgeSmoothing.Cmdlets;

/// <summary>The base of denoisers that need the noise only for the parameters that were left out.</summary>
public abstract class ClassicDenoiserCommand : DenoiserCommand
{
    private protected ClassicDenoiserCommand()
    {
    }

    /// <summary>Refuses -NoiseSigma, -Noise and -Strength when all the parameters that they would choose are given.</summary>
    private protected void RejectNoiseOptionsWith(params string[] parameters) => RejectIf(
        parameters.All(WasGiven) && (WasGiven(nameof(NoiseSigma)) || Noise is not null || WasGiven(nameof(Strength))),
        $"{(Noise is null ? "-NoiseSigma" : "-Noise")} and -Strength only choose defaults, so they have no effect with "
            + $"-{string.Join(" and -", parameters)}.");
}
