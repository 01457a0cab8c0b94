namespace EdgeSmoothing.Tests;

internal static class Fixtures
{
    /// <summary>
    /// Adds Gaussian noise that was blurred with a Gaussian of the given width, as a camera's processing blurs it.
    /// </summary>
    public static Image WithCorrelatedNoise(Image clean, double sigma, double width)
    {
        Plain white = Plain.Of(clean.Map(_ => 0).Noisy(sigma));
        int[] offsets = [.. Enumerable.Range(-5, 11)];
        double Tap(int i) => Math.Exp(-i * i / (2 * width * width));
        double gain = offsets.Sum(i => Tap(i) * Tap(i));
        Plain across = white.Map((x, y, z, c) => offsets.Sum(i => Tap(i) * white[x + i, y, z, c]));
        return across.Map(
            (x, y, z, c) => clean.GetSample(x, y, c, z) + (offsets.Sum(i => Tap(i) * across[x, y + i, z, c]) / gain)).ToImage();
    }
}
