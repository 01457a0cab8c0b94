namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsDiagnostic.Measure, "ImageNoise", DefaultParameterSetName = PathSet)]
[OutputType(typeof(NoiseMeasurement))]
public sealed class MeasureImageNoiseCommand : ImageCommand
{
    [Parameter, OneValue]
    public NoiseMethod Method { get; set; } = NoiseMethod.Auto;

    [Parameter]
    public SwitchParameter IncludeMap { get; set; }

    private protected override void ProcessImage(Image image) =>
        Emit("measure", image, work => NoiseMeasurement.Of(image, Method, work, IncludeMap));
}
