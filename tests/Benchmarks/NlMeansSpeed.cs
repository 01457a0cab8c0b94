namespace EdgeSmoothing.Benchmarks;

internal sealed class NlMeansSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(Bench bench)
    {
        using var race = new Race(bench);
        (double must, double aim) = Cpu.Bits == 512 ? (4.5, 8) : (3, 5);
        foreach (string image in (string[])["$grey", "$colour"])
        {
            string usual = $"{image} | Invoke-NlMeans";
            yield return race.AgainstNlMeans($"{usual} -PatchRadius 3 -SearchRadius 10", must, aim, tries: 6);
            yield return race.AgainstNlMeans(usual);
            yield return race.Against(
                $"Two threads against one, {image}", $"{usual} -ThrottleLimit 2", $"{usual} -ThrottleLimit 1", 1.8, 1.95, 10);

            Figure measuring = race.Against(
                $"Measuring the noise, as a share of the filter's time, {image}", $"{image} | Measure-ImageNoise",
                    $"{usual} -NoiseSigma 25", 0.25);
            yield return measuring with { Value = 1 / measuring.Value, LowerIsBetter = true };
        }
    }
}
