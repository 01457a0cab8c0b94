using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsData.Import, "Image", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class ImportImageCommand : ImageCommand
{
    private readonly List<Image> _slices = [];

    [Parameter]
    public SwitchParameter Volume { get; set; }

    [Parameter]
    public SwitchParameter Stack { get; set; }

    [Parameter]
    public double? NoData { get; set; }

    [Parameter, ValidateCount(4, 4)]
    public int[]? Region { get; set; }

    [Parameter, ValidateRange(0.000001, 1000000.0)]
    public double MaxMegapixels { get; set; } = ReadOptions.DefaultMaxMegapixels;

    private protected override double? Limit => WasGiven(nameof(MaxMegapixels)) ? MaxMegapixels : null;

    private protected override bool OpensFolders => Stack;

    protected override void BeginProcessing() => RejectIf(
        Region is not (null or [>= 0, >= 0, > 0, > 0]), "-Region is x, y, width, height: x and y from 0, and the sizes from 1.");

    private protected override void ProcessImage(Image image)
    {
        image = NoData is null ? image : image.WithNoData(NoData);
        if (Region is not [int x, int y, int width, int height])
        {
            Deliver(image);
            return;
        }

        (Tile region, string name) = (new(x, y, 0, width, height, 1), CommandName);
        if (Attempt("crop", image.SourcePath ?? image.Name, ImageError.ImageMismatch, _ => ImageCrop.Of(image, region, name))
            is { } crop)
        {
            Deliver(crop);
        }
        else
        {
            HasMissedInput = true;
            image.Info.Origin?.HasFailed.Value = true;
        }
    }

    private void Deliver(Image image)
    {
        if (Stack)
        {
            _slices.Add(image);
        }
        else if (Volume && image.PageAxes.VolumeAxis < 0 && image.Depth > 1)
        {
            WriteWarning(
                $"{image.SourcePath ?? image.Name}: Its pages are {image.Axes}, not slices or frames, so they stay apart.");
            WriteObject(image);
        }
        else
        {
            WriteObject(Volume && image.Depth > 1 ? new Image(image.Pixels, image.Info with { IsVolume = true }) : image);
        }
    }

    private protected override void Finish()
    {
        if (_slices.Count == 0)
        {
            return;
        }

        // Images that came from no file keep the order in which they came.
        Image[] ordered = [.. _slices.OrderBy(slice => slice.SourcePath ?? "", ImageStack.NaturalOrder)];
        string target = System.IO.Path.GetDirectoryName(ordered[0].SourcePath) ?? ordered[0].Name;
        _slices.Clear();
        if (Attempt("stack", target, ImageError.ImageMismatch, work => HasMissedInput
            ? throw new ImageException(
                ImageError.ImageMismatch, "a slice could not be read, and the volume would be wrong without it")
            : ImageStack.Of(ordered, Limit, work)) is { } volume)
        {
            WriteObject(volume);
        }
    }
}
