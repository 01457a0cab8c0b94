using EdgeSmoothing.Filters.NonLocal;
using EdgeSmoothing.Noise;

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
        yield return Measuring("grey", Race.Grey);
        yield return Measuring("colour", Race.Color);
    }

    private static Figure Measuring(string name, Image image)
    {
        var told = new NlMeansFilter { NoiseSigma = Race.Sigma };
        Figure race = Race.Against(
            $"Measuring the noise, as a share of the defaults' time, {name}",
            () => Race.Seconds(() => NoiseEstimator.Measure(image.Pixels, NoiseDistribution.Auto, new Work())),
            () => Race.Seconds(() => image.Through(told)),
            must: 0.25,
            aim: null,
            rounds: 8);
        return race with { Value = 1 / race.Value, LowerIsBetter = true };
    }
}
