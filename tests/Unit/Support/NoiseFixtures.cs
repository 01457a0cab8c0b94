using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Tests;

internal static class NoiseFixtures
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

    /// <summary>Poisson noise in which one photon is worth <paramref name="gain"/> levels.</summary>
    public static Image WithPhotonNoise(Image clean, double gain) =>
        new NoiseGenerator { Kind = NoiseKind.Poisson, Sigma = Math.Sqrt(127.5 * gain) }.Apply(clean, "Noise", new Work());

    /// <summary>Lines of dark seven-segment glyphs with strokes one pixel wide, on light paper with a margin.</summary>
    public static Image Text(int width, int height) => Pictures.Draw(width, height, (x, y, _, _) =>
    {
        (int column, int row, int glyph) = (x % 7, y % 14, (((x / 7) * 37) + ((y / 14) * 11)) % 23 * 5);
        int segment = column > 4 || row > 8 ? -1 : row % 4 == 0 ? row / 4 : column % 4 == 0 ? 3 + (column / 2) + (row / 4) : -1;
        return x >= 21 && segment >= 0 && ((glyph >> segment) & 1) == 1 ? 40 : 215;
    });
}
