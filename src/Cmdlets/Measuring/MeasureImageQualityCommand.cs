namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsDiagnostic.Measure, "ImageQuality", DefaultParameterSetName = PathSet)]
[OutputType(typeof(QualityMeasurement))]
public sealed class MeasureImageQualityCommand : ReferenceCommand
{
    [Parameter(Mandatory = true, Position = 1)]
    public object Reference { get; set; } = "";

    protected override void BeginProcessing() => LoadReference(Reference);

    private protected override void ProcessImage(Image image)
    {
        if (ReferenceFor(image) is { } reference)
        {
            Emit("compare", image, work => QualityMeasurement.Of(image, reference, work));
        }
    }
}
