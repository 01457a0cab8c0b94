using EdgeSmoothing.Decomposition;
using EdgeSmoothing.Filters.Global;
using EdgeSmoothing.Filters.Local;
using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Testing;

/// <summary>Short ways to split an image with a method's defaults.</summary>
internal static class Splitters
{
    public static ImageDecomposition Split(this Image image, DecompositionMethod method = default) => (method switch
    {
        DecompositionMethod.AdaptiveWindow => Splitter.ByAdaptiveWindow(new()),
        DecompositionMethod.TotalVariation => Splitter.By(method, new CartoonFilter()),
        DecompositionMethod.RollingGuidance => Splitter.By(method, new RollingGuidanceFilter()),
        DecompositionMethod.Wls => Splitter.By(method, new WlsFilter()),
        DecompositionMethod.L0 => Splitter.By(method, new L0Filter()),
        _ => Splitter.ByRegionCovariance(new(), [RegionCovarianceFilter.DefaultPatchRadius]),
    }).Split(image, "Split", new Work());
}
