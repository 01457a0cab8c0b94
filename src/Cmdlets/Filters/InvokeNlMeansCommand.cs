using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "NlMeans", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeNlMeansCommand : MapDenoiserCommand
{
    [Parameter, ValidateRange(1, NlMeansFilter.MaxPatchRadius)]
    public int? PatchRadius { get; set; }

    [Parameter, ValidateRange(1, NlMeansFilter.MaxSearchRadius)]
    public int? SearchRadius { get; set; }

    private protected override Denoiser CreateDenoiser() =>
        new NlMeansFilter { PatchRadius = PatchRadius, SearchRadius = SearchRadius, Distribution = Distribution };
}
