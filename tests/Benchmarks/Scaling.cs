using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Benchmarks;

/// <summary>How NL-means behaves on a large image and on its first call.</summary>
internal sealed class Scaling : IBenchmark
{
    private const int Width = 8000, Height = 5000;

    public IEnumerable<Figure> Measure(FreshShell shell)
    {
        var filter = new NlMeansFilter();
        Image scene = Pictures.Scene(Width, Height), large = scene.Noisy(Race.Sigma), small = Race.Color;
        Figure race = Race.Against(
            "",
            () => Race.Seconds(() => Enumerable.Range(0, 10).ToList().ForEach(_ => small.Through(filter))),
            () => Race.Seconds(() => large.Through(filter)),
            null,
            null,
            2);
        yield return race with { Name = "Time per pixel at 40 MP over that at 4 MP", Must = 1.2, LowerIsBetter = true };

        using (var folder = new PhotoFolder(scene, 2))
        {
            const double Limit = (3.0 * 3 * sizeof(float) * Width * Height / 1e6) + 300;
            yield return Peak("one 40 MP colour PNG", "photo0.png") with { Must = Limit };

            // PowerShell holds on to one result until the next arrives.
            yield return Peak("two of them in one pipeline", "*.png") with { Must = Limit };

            Figure Peak(string what, string files)
            {
                ShellRun run = shell.Run(folder.Path, $"Get-ChildItem {files} | Invoke-NlMeans | Export-Image clean -Force");
                return new($"Peak memory of the shell, {what}", run.PeakMegabytes, "MB") { LowerIsBetter = true, Format = "F0" };
            }
        }

        const string Make = "$image = New-TestImage -Width 2000 | Add-ImageNoise", Filter = "$image | Invoke-NlMeans";
        double first = Best(() => shell.Run(".", Filter, Make).Seconds);
        double later = Best(() => shell.Run(".", Filter, $"{Make}; $null = {Filter}").Seconds);
        yield return new(
            "First call in a new shell over the second, 4 MP",
            first / later,
            "x",
            Reference: $"{1000 * first:F0} ms against {1000 * later:F0} ms");
    }

    private static double Best(Func<double> seconds) => Math.Min(seconds(), seconds());
}
