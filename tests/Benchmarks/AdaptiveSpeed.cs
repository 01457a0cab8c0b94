using EdgeSmoothing.Filters.Adaptive;

namespace EdgeSmoothing.Benchmarks;

internal sealed class AdaptiveSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(FreshShell shell)
    {
        yield return Race.AgainstNlMeans("Two-class, moments, variable window", new TwoClassFilter(), Race.Grey, 10);
        yield return Race.AgainstNlMeans("Adaptive Gaussian", new AdaptiveGaussianFilter(), Race.Grey, 4);
        yield return Race.AgainstNlMeans("LPA-ICI, order 0, with cross-validation", new IciLpaFilter(), Race.Grey, 2);
        yield return Race.AgainstNlMeans("Adaptive window", new AdaptiveWindowFilter(), Race.Grey, 0.7);
        yield return Race.AgainstNlMeans("ICI-DCT", new IciDctFilter(), Race.Grey, 0.2);
    }
}
