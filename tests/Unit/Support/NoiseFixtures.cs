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

    public static Image With(this Image clean, NoiseKind kind, double sigma, int seed = 1) =>
        new NoiseGenerator { Kind = kind, Sigma = sigma, Seed = seed }.Apply(clean, "Noise", new Work());

    /// <summary>White noise whose deviation is a formula of (x, y, z).</summary>
    public static Image WithUnevenNoise(Image clean, Func<int, int, int, double> sigma, int seed = 1)
    {
        Image unit = clean.Map(_ => 0).Noisy(1, seed);
        return Pictures.Draw(
            clean.Width, clean.Height,
            (x, y, z, c) => clean.GetSample(x, y, c, z) + (sigma(x, y, z) * unit.GetSample(x, y, c, z)),
            clean.Channels, clean.Depth);
    }

    /// <summary>A ball of tissue in air: a dark core of 15 in shells of 110 and 160.</summary>
    public static Image Head(int side, int depth) => Pictures.Draw(
        side, side,
        (x, y, z, _) => (double.Hypot(double.Hypot(x - (side / 2), y - (side / 2)), z - (depth / 2)) / side) switch
        {
            < 0.16 => 15,
            < 0.3 => 110,
            < 0.37 => 160,
            _ => 0,
        },
        depth: depth);

    /// <summary>The samples of the first channel where a condition of (x, y, z) holds.</summary>
    public static double[] Where(this Image image, Func<int, int, int, bool> inside, int channel = 0) =>
    [
        .. from z in Enumerable.Range(0, image.Depth)
           from y in Enumerable.Range(0, image.Height)
           from x in Enumerable.Range(0, image.Width)
           where inside(x, y, z)
           select (double)image.GetSample(x, y, channel, z),
    ];

    /// <summary>The root mean square of the error where a condition holds.</summary>
    public static double RmseWhere(this Image image, Image clean, Func<int, int, int, bool> inside) =>
        Math.Sqrt(image.Where(inside).Zip(clean.Where(inside), (a, b) => (a - b) * (a - b)).Average());

    /// <summary>Lines of dark seven-segment glyphs with strokes one pixel wide, on light paper with a margin.</summary>
    public static Image Text(int width, int height) => Pictures.Draw(width, height, (x, y, _, _) =>
    {
        (int column, int row, int glyph) = (x % 7, y % 14, (((x / 7) * 37) + ((y / 14) * 11)) % 23 * 5);
        int segment = column > 4 || row > 8 ? -1 : row % 4 == 0 ? row / 4 : column % 4 == 0 ? 3 + (column / 2) + (row / 4) : -1;
        return x >= 21 && segment >= 0 && ((glyph >> segment) & 1) == 1 ? 40 : 215;
    });
}
