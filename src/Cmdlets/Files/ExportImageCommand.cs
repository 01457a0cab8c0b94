using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsData.Export, "Image", DefaultParameterSetName = InputObjectSet)]
public sealed class ExportImageCommand : ImageCommand
{
    [Parameter(Mandatory = true, ValueFromPipeline = true, ParameterSetName = InputObjectSet)]
    public override object[] InputObject { get; set; } = [];

    [Parameter(Mandatory = true, ParameterSetName = PathSet)]
    public override string[] Path { get; set; } = [];

    [Parameter(Mandatory = true, Position = 0)]
    public string Destination { get; set; } = "";

    private protected override void ProcessImage(Image image) => ImageFiles.Write(image, ImageSources.FullPath(this, Destination));
}
