using EdgeSmoothing.Filters;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsCommon.Add, "ImageNoise", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class AddImageNoiseCommand : ImageCommand
{
    [Parameter, OneValue]
    public NoiseKind Kind { get; set; } = NoiseKind.Gaussian;

    [Parameter, ValidateRange(0.0, Denoiser.MaxNoiseSigma)]
    public double NoiseSigma { get; set; } = NoiseGenerator.DefaultSigma;

    [Parameter, ValidateRange(0.0, 1.0)]
    public double Density { get; set; } = NoiseGenerator.DefaultDensity;

    [Parameter]
    public int? Seed { get; set; }

    protected override void BeginProcessing()
    {
        RejectIf(Kind == NoiseKind.Impulse && WasGiven(nameof(NoiseSigma)), "Impulse noise takes -Density, not -NoiseSigma.");
        RejectIf(Kind != NoiseKind.Impulse && WasGiven(nameof(Density)), "-Density needs -Kind Impulse.");
    }

    private protected override void ProcessImage(Image image)
    {
        var generator =
            new NoiseGenerator { Kind = Kind, Sigma = NoiseSigma, Density = Density, Seed = Seed ?? Random.Shared.Next() };
        string name = CommandName;
        Emit("add noise to", image, work => generator.Apply(image, name, work));
    }
}
