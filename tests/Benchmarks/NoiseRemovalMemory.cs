namespace EdgeSmoothing.Benchmarks;

internal sealed class NoiseRemovalMemory : IBenchmark
{
    private const int Width = 6000, Height = 4000;

    public IEnumerable<Figure> Measure(FreshShell shell)
    {
        using var folder = new PhotoFolder(Pictures.Scene(Width, Height), 1);
        foreach (NoiseRemovalEffort effort in Enum.GetValues<NoiseRemovalEffort>())
        {
            double peak = shell.Run(
                folder.Path, $"Remove-ImageNoise *.png -Effort {effort} | Export-Image clean -Force").PeakMegabytes;
            double limit = (3.0 * 3 * sizeof(float) * Width * Height / 1e6) + 300;
            yield return new($"{effort}: peak memory of the whole shell, 24 MP colour", peak, "MB", limit)
            {
                LowerIsBetter = true,
                Format = "F0",
            };
        }
    }
}
