using EdgeSmoothing.Patterns;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsCommon.New, "TestImage")]
[OutputType(typeof(Image))]
public sealed class NewTestImageCommand : EdgeSmoothingCommand
{
    private const int MaxSide = 65535;
    private const long MaxPixels = 500_000_000;

    [Parameter(Position = 0), OneValue]
    public TestPattern Pattern { get; set; } = TestPattern.Scene;

    [Parameter, ValidateRange(1, MaxSide)]
    public int? Width { get; set; }

    [Parameter, ValidateRange(1, MaxSide)]
    public int? Height { get; set; }

    [Parameter, ValidateRange(1, MaxSide)]
    public int Depth { get; set; } = 1;

    protected override void ProcessRecord()
    {
        Extent standard = TestImages.DefaultSize(Pattern);
        var size = new Extent(Width ?? Height ?? standard.X, Height ?? Width ?? standard.Y, Depth);
        RejectIf(size.Count > MaxPixels, $"-Width x -Height x -Depth must be at most {MaxPixels} pixels, and is {size.Count}.");
        if (Attempt(
            "draw", Pattern.ToString(), ImageError.ProcessingFailed, work => TestImages.Create(Pattern, size, work)) is { } image)
        {
            WriteObject(image);
        }
    }
}
