using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsData.Import, "Image", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class ImportImageCommand : ImageCommand
{
    [Parameter]
    public SwitchParameter Volume { get; set; }

    [Parameter, ValidateRange(0.000001, 1000000.0)]
    public double MaxMegapixels { get; set; } = ReadOptions.DefaultMaxMegapixels;

    private protected override IReadOnlyList<Image> ReadFile(string path, Work work) =>
        ImageFiles.Read(path, new ReadOptions { MaxMegapixels = MaxMegapixels }, work);

    private protected override void ProcessImage(Image image) =>
        WriteObject(Volume && image.Depth > 1 ? new Image(image.Pixels, image.Info with { IsVolume = true }) : image);
}
