namespace EdgeSmoothing.Benchmarks;

internal sealed class StructureTextureSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(Bench bench)
    {
        const string Usual = "$colour | Split-StructureTexture";
        using var race = new Race(bench);
        yield return race.AgainstNlMeans(Usual, 0.4, 1, tries: 2);
        yield return Relative("-Model Mahalanobis") with { Must = 5 };
        yield return Relative("-Model SigmaPoints");
        yield return Relative("-Method TotalVariation");
        yield return Relative("-Method AdaptiveWindow");

        Figure Relative(string option)
        {
            Figure figure = race.Against($"{option}, time over the default's", $"{Usual} {option}", Usual, tries: 1);
            return figure with { Value = 1 / figure.Value, LowerIsBetter = true };
        }
    }
}
