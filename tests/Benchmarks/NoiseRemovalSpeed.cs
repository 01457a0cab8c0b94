namespace EdgeSmoothing.Benchmarks;

internal sealed class NoiseRemovalSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(Bench bench)
    {
        const string Usual = "$colour | Remove-ImageNoise";
        using var race = new Race(bench);
        yield return race.AgainstNlMeans($"{Usual} -Effort Fast", 4);
        yield return race.AgainstNlMeans(Usual, 2, 3);
        yield return race.AgainstNlMeans($"{Usual} -Effort Best", 0.1, tries: 1);
        yield return race.Against(
            "Two threads against one", $"{Usual} -ThrottleLimit 2", $"{Usual} -ThrottleLimit 1", 1.8, 1.95, 3);
    }
}
