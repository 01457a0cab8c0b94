namespace EdgeSmoothing.Benchmarks;

internal sealed class AdaptiveSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(Bench bench)
    {
        using var race = new Race(bench);
        yield return race.AgainstNlMeans("$grey | Invoke-TwoClassSmoothing", 10);
        yield return race.AgainstNlMeans("$grey | Invoke-AdaptiveGaussian", 4);
        yield return race.AgainstNlMeans("$grey | Invoke-IciLpa", 2);
        yield return race.AgainstNlMeans("$grey | Invoke-AdaptiveWindowSmoothing", 0.7);
        yield return race.AgainstNlMeans("$grey | Invoke-IciDct", 0.2, tries: 2);
    }
}
