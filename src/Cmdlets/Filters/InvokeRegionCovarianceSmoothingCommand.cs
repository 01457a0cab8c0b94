using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsLifecycle.Invoke, "RegionCovarianceSmoothing", DefaultParameterSetName = PathSet)]
[OutputType(typeof(Image))]
public sealed class InvokeRegionCovarianceSmoothingCommand : FilterCommand
{
    [Parameter, OneValue]
    public RegionCovarianceModel Model { get; set; } = RegionCovarianceModel.KullbackLeibler;

    [Parameter, ValidateRange(1, RegionCovarianceFilter.MaxPatchRadius)]
    public int PatchRadius { get; set; } = RegionCovarianceFilter.DefaultPatchRadius;

    [Parameter, ValidateRange(1, RegionCovarianceFilter.MaxSearchRadius)]
    public int SearchRadius { get; set; } = RegionCovarianceFilter.DefaultSearchRadius;

    [Parameter, ValidateRange(RegionCovarianceFilter.MinBandwidth, RegionCovarianceFilter.MaxBandwidth)]
    public double? Bandwidth { get; set; }

    private protected override IFilter CreateFilter() => new RegionCovarianceFilter
    {
        Model = Model,
        PatchRadius = PatchRadius,
        SearchRadius = SearchRadius,
        Bandwidth = Bandwidth,
    };
}
