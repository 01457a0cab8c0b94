namespace EdgeSmoothing.Benchmarks;

/// <summary>Time and memory for large images that still fit in memory.</summary>
internal sealed class Scaling : IBenchmark
{
    public IEnumerable<Figure> Measure(Bench bench)
    {
        using var large = new PhotoFolder(2, _ => bench.Photos.Noisy(8000, 5000));
        using (var race = new Race(bench))
        {
            race.Shell.Run($"$large = Import-Image '{large.Path}/photo0.png'");
            const string TenSmall = "1..10 | ForEach-Object { $colour | Invoke-NlMeans }";
            Figure perPixel =
                race.Against("Time per pixel at 40 MP over that at 4 MP", TenSmall, "$large | Invoke-NlMeans", 1.2, tries: 2);
            yield return perPixel with { LowerIsBetter = true };
        }

        // PowerShell holds on to one result until the next arrives.
        yield return Peak(large, 40, "Invoke-NlMeans photo0.png");
        yield return Peak(large, 40, "Invoke-NlMeans *.png");
        using var usual = new PhotoFolder(1, _ => bench.Photos.Noisy(6000, 4000));
        yield return Peak(usual, 24, "Remove-ImageNoise *.png -Effort Fast");
        yield return Peak(usual, 24, "Remove-ImageNoise *.png");

        // The bar is three float copies and 300 MB.
        Figure Peak(PhotoFolder folder, int megapixels, string pipeline) => new(
            $"Peak memory, {megapixels} MP: {pipeline}",
            bench.Shell.Run(folder.Path, $"{pipeline} | Export-Image clean -Force").PeakMegabytes,
            "MB",
            (3 * 3 * sizeof(float) * megapixels) + 300)
        { LowerIsBetter = true, Format = "F0" };
    }
}
