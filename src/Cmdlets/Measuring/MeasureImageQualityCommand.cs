namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsDiagnostic.Measure, "ImageQuality", DefaultParameterSetName = PathSet)]
[OutputType(typeof(QualityMeasurement))]
public sealed class MeasureImageQualityCommand : ImageCommand
{
    private Image? _reference;
    private string? _folder;

    /// <summary>An image, a file, or a folder whose files have the inputs' names.</summary>
    [Parameter(Mandatory = true, Position = 1)]
    public object Reference { get; set; } = "";

    protected override void BeginProcessing()
    {
        object reference = PSObject.AsPSObject(Reference).BaseObject;
        _folder = reference is DirectoryInfo folder ? folder.FullName : reference is string path ? ExistingFolder(path) : null;
        if (_folder is null)
        {
            Image[] images = [.. Resolve([Reference]).Take(2)];
            RejectIf(images.Length != 1, $"-Reference must be one readable image or a folder, and '{Reference}' is not.");
            _reference = images[0];
        }
    }

    private protected override void ProcessImage(Image image)
    {
        if ((_reference ?? Resolve([new FileInfo(System.IO.Path.Join(_folder, image.Name))]).FirstOrDefault()) is { } reference)
        {
            Emit("compare", image, work => QualityMeasurement.Of(image, reference, work));
        }
    }

    private string? ExistingFolder(string path)
    {
        try
        {
            return ImageSources.FullPath(this, path) is var full && Directory.Exists(full) ? full : null;
        }
        catch (ImageException)
        {
            // Reading it as a file reports the cause.
            return null;
        }
    }
}
