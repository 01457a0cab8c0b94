namespace EdgeSmoothing.Benchmarks;

/// <summary>Whether a batch of small photos keeps the cores busy and its memory level.</summary>
internal sealed class BatchLoad : IBenchmark
{
    private const int Side = 500;

    public IEnumerable<Figure> Measure(Bench bench)
    {
        ShellRun few = Run(bench, 30, "Invoke-NlMeans"), many = Run(bench, 300, "Invoke-NlMeans");
        yield return new(
            $"Cores busy on 300 photos of {Side}x{Side}",
            100 * many.CpuSeconds / many.Seconds / Environment.ProcessorCount,
            "%",
            85)
        { Format = "F0" };
        yield return new(
            "Peak memory for 300 over that for 30",
            many.PeakMegabytes / few.PeakMegabytes,
            "x",
            1.5,
            Reference: $"{many.PeakMegabytes:F0} MB against {few.PeakMegabytes:F0} MB")
        {
            LowerIsBetter = true,
        };
        yield return new("Invoke-NlMeans, file to file", 300.0 * Side * Side / 1e6 / many.Seconds, "MP/s");

        using var large = new PhotoFolder(6, i => bench.Photos.Noisy(Race.Side, Race.Side, first: i));
        ShellRun run = bench.Shell.Run(large.Path, "Invoke-ImageBatch . -Destination clean { $_ | Remove-ImageNoise }");
        yield return new(
            "Remove-ImageNoise on 4 MP photos, file to file", 6.0 * Race.Side * Race.Side / 1e6 / run.Seconds, "MP/s");
    }

    private static ShellRun Run(Bench bench, int count, string filter)
    {
        using var folder = new PhotoFolder(count, i => bench.Photos.Noisy(Side, Side, first: i));
        return bench.Shell.Run(folder.Path, $"Invoke-ImageBatch . -Destination clean {{ $_ | {filter} }}");
    }
}
