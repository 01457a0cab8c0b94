namespace EdgeSmoothing.Benchmarks;

/// <summary>Whether a batch's cost for each file stays level from a thousand tiny files to a hundred thousand.</summary>
internal sealed class ManyFiles : IBenchmark
{
    private const int Few = 1000, Many = 100_000;

    public IEnumerable<Figure> Measure(Bench bench)
    {
        ShellRun[] few = Run(bench, Few, Few);
        foreach ((string layout, int perFolder) in new[] { ("folders of 1,000", Few), ("one folder", Many) })
        {
            ShellRun[] many = Run(bench, Many, perFolder);
            foreach ((string run, int i) in new[] { ("first run", 0), ("rerun", 1) })
            {
                (double small, double large) = (1000 * few[i].Seconds / Few, 1000 * many[i].Seconds / Many);
                yield return new(
                    $"Time a file, {layout}, {run}", large / small, "x", 1.2, Reference: $"{large:F2} ms against {small:F2} ms")
                {
                    LowerIsBetter = true,
                };
                double growth = 1000 * (many[i].PeakMegabytes - few[i].PeakMegabytes) / (Many - Few);
                yield return new(
                    $"Memory a further file, {layout}, {run}", growth, "kB",
                    Reference: $"{many[i].PeakMegabytes:F0} MB against {few[i].PeakMegabytes:F0} MB");
            }
        }
    }

    private static ShellRun[] Run(Bench bench, int count, int perFolder)
    {
        const string Batch = "Invoke-ImageBatch . -Destination clean -Recurse { $_ | Invoke-NlMeans -NoiseSigma 20 }";
        using var folder = new PhotoFolder(count, i => bench.Photos.Noisy(8, 8, first: i), perFolder: perFolder);
        return [bench.Shell.Run(folder.Path, Batch), bench.Shell.Run(folder.Path, Batch)];
    }
}
