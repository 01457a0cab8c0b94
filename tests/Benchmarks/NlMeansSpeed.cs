using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Benchmarks;

internal sealed class NlMeansSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(FreshShell shell)
    {
        var equal = new NlMeansFilter { PatchRadius = 3, SearchRadius = 10 };
        yield return Race.AgainstNlMeans("7x7 in 21x21, grey, noise measurement included", equal, Race.Grey, 3, 6);
        yield return Race.AgainstNlMeans("7x7 in 21x21, colour, noise measurement included", equal, Race.Color, 3, 6);
        yield return Race.AgainstNlMeans("Defaults, grey", new NlMeansFilter(), Race.Grey);
        yield return Race.AgainstNlMeans("Defaults, colour", new NlMeansFilter(), Race.Color);
    }
}
