namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsDiagnostic.Measure, "ImageQuality", DefaultParameterSetName = PathSet)]
[OutputType(typeof(QualityMeasurement))]
public sealed class MeasureImageQualityCommand : ImageCommand
{
    private ReferenceImages? _reference;

    [Parameter(Mandatory = true, Position = 1, HelpMessage = "The clean original, or a folder of them.")]
    public object Reference { get; set; } = "";

    protected override void BeginProcessing() => _reference = LoadReference(nameof(Reference), Reference);

    private protected override void ProcessImage(Image image)
    {
        if (_reference?.For(image) is { } reference)
        {
            Emit("compare", image, work => QualityMeasurement.Of(image, reference, work));
        }
    }
}
