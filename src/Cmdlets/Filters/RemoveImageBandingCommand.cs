using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Scans;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsCommon.Remove, "ImageBanding", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class RemoveImageBandingCommand : FilterCommand
{
    [Parameter, OneValue]
    public BandingDirection Direction { get; set; }

    private protected override IFilter CreateFilter() => new BandingFilter { Direction = Direction };
}
