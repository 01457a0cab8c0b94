using EdgeSmoothing.Decomposition;
using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Testing;

/// <summary>Short ways to split an image with a method's defaults.</summary>
internal static class Splitters
{
    public static ImageDecomposition Split(this Image image, DecompositionMethod method = default) => (method switch
    {
        DecompositionMethod.AdaptiveWindow => Splitter.ByAdaptiveWindow(new()),
        DecompositionMethod.TotalVariation => Splitter.ByTotalVariation(new()),
        _ => Splitter.ByRegionCovariance(new(), [RegionCovarianceFilter.DefaultPatchRadius]),
    }).Split(image, "Split", new Work());
}
