using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.NoiseRemoval;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsCommon.Remove, "ImageNoise", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class RemoveImageNoiseCommand : MapDenoiserCommand
{
    [Parameter, OneValue]
    public NoiseRemovalEffort Effort { get; set; } = NoiseRemovalEffort.Balanced;

    [Parameter]
    public SwitchParameter KeepHotPixels { get; set; }

    private protected override Denoiser CreateDenoiser() =>
        new NoiseRemovalFilter { Effort = Effort, KeepHotPixels = KeepHotPixels, Distribution = Distribution };
}
