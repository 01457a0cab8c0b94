namespace EdgeSmoothing.Tests;

/// <summary>Small synthetic images with their own noise generator, for which the classic filters have known results.</summary>
internal static class CheckImages
{
    private const int Side = 96;

    /// <summary>170 inside a disc of radius 28, and 80 outside.</summary>
    public static Image Disc => Draw((x, y) => InDisc(x, y) ? 170 : 80);

    /// <summary>The disc under a chequerboard of ±40, finer inside than outside.</summary>
    public static Image ChequeredDisc => Draw((x, y) => InDisc(x, y) ? 170 + Chequer(x, y, 2) : 80 + Chequer(x, y, 3));

    /// <summary>An upright edge of contrast 60 that weakens to 20 in short stretches.</summary>
    public static Image BrokenEdge => Draw((x, y) => 100 + ((x < 48 ? -0.5 : 0.5) * (y % 16 is >= 6 and < 10 ? 20 : 60)));

    /// <summary>Adds nearly Gaussian noise whose deviation may depend on the column.</summary>
    public static Image Plus(this Image image, Func<int, double> sigma)
    {
        Func<double> uniform = Uniform(seed: 1);
        return Draw((x, y) => image.GetSample(x, y) + (sigma(x) * (Enumerable.Range(0, 12).Sum(_ => uniform()) - 6)));
    }

    public static Image Plus(this Image image, double sigma) => image.Plus(_ => sigma);

    /// <summary>Turns one pixel in twenty black or white.</summary>
    public static Image WithImpulses(this Image image)
    {
        Func<double> uniform = Uniform(seed: 2);
        return Draw((x, y) => uniform() switch { < 0.025 => 0, > 0.975 => 255, _ => image.GetSample(x, y) });
    }

    public static double MeanSample(this Image image) => image.ToArray().Average(sample => (double)sample);

    private static Image Draw(Func<int, int, double> sample) => Pictures.Draw(Side, Side, (x, y, _, _) => sample(x, y));

    private static bool InDisc(int x, int y) => ((x - 48) * (x - 48)) + ((y - 48) * (y - 48)) <= 784;

    private static int Chequer(int x, int y, int size) => ((x / size) + (y / size)) % 2 == 0 ? 40 : -40;

    private static Func<double> Uniform(uint seed) =>
        () => ((seed = unchecked((1664525 * seed) + 1013904223)) + 0.5) / 4294967296.0;
}
