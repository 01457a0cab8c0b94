namespace EdgeSmoothing.Benchmarks;

/// <summary>What a script pays once: the import, and compiling the code for its first image.</summary>
internal sealed class ColdStart : IBenchmark
{
    private const int Tries = 4;

    private static readonly string[] Filters =
    [
        "Invoke-NlMeans", "Remove-ImageNoise -Effort Fast", "Invoke-TwoClassSmoothing", "Invoke-AdaptiveGaussian",
        "Invoke-IciLpa", "Invoke-AdaptiveWindowSmoothing", "Invoke-BilateralFilter", "Invoke-PeronaMalik",
        "Invoke-EdgeEnhancingDiffusion", "Invoke-TotalVariation", "Invoke-MumfordShah", "Invoke-RegionCovarianceSmoothing",
        "Remove-ImageBanding",
    ];

    public IEnumerable<Figure> Measure(Bench bench)
    {
        const string Job = "Get-ChildItem *.png | Invoke-NlMeans | Export-Image clean -Force";
        using var folder = new PhotoFolder(1, _ => bench.Photos.Noisy(500, 500));
        double[][] runs = [.. Enumerable.Range(0, Tries).Select(_ =>
        {
            using Shell.Session shell = bench.Shell.Open(folder.Path);
            return new[] { shell.ImportSeconds, shell.ImportSeconds + shell.Time(Job), shell.Time(Job) };
        })];
        string[] steps = ["Import-Module", "Import and one 500x500 PNG, file to file", "The same file again in that shell"];
        foreach ((int index, string step) in steps.Index())
        {
            yield return new(step, 1000 * runs.Min(run => run[index]), "ms") { Format = "F0" };
        }

        foreach (string filter in Filters)
        {
            using var race = new Race(bench);
            double[] calls = [.. Enumerable.Range(0, 14).Select(_ => race.Shell.Time($"$grey | {filter}"))];
            (double early, double late) = (calls[1..4].Min(), calls[^3..].Min());
            yield return new(
                $"Calls 2 to 4 over 12 to 14: {filter}", early / late, "x",
                Reference: $"{1000 * calls[0]:F0}, then {1000 * early:F0} and {1000 * late:F0} ms");
        }
    }
}
