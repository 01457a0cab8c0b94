namespace EdgeSmoothing.Tests;

/// <summary>The noise units of the adaptive filters, in doubles, for their plain versions.</summary>
internal static class PlainUnits
{
    private static readonly double[][] Axes = [.. new double[][] { [1, 1, 1], [1, 0, -1], [1, -2, 1] }
        .Select(axis => axis.Select(part => part / Math.Sqrt(axis.Sum(other => other * other))).ToArray())];

    public static Plain To(Image image, double sigma, double chromaNoise = 0.5)
    {
        Plain rgb = Plain.Of(image);
        return rgb.Map((x, y, z, c) => rgb.Channels == 1
            ? rgb[x, y, z] / sigma
            : Enumerable.Range(0, 3).Sum(i => Axes[c][i] * rgb[x, y, z, i]) * (c == 0 ? 1 : chromaNoise) / sigma);
    }

    public static Image From(Plain units, double sigma, double chromaNoise = 0.5) =>
        units.Map((x, y, z, c) => units.Channels == 1
            ? units[x, y, z] * sigma
            : Enumerable.Range(0, 3).Sum(i => Axes[i][c] * units[x, y, z, i] / (i == 0 ? 1 : chromaNoise)) * sigma).ToImage();

    /// <summary>A squared distance over the channels, to which noise contributes 1.</summary>
    public static double Pool(Plain shape, Func<int, double> difference) =>
        Enumerable.Range(0, shape.Channels).Sum(c => Math.Pow(difference(c), 2)) / (shape.Channels == 1 ? 1 : 1.5);

    /// <summary>
    /// These filters decide by thresholds, so rounding may tip one sample in 500 the other way. The rest must agree.
    /// </summary>
    public static void AssertClose(Image expected, Image actual, double tolerance = 0.01)
    {
        float[] samples = expected.ToArray();
        int differing = samples.Zip(actual.ToArray()).Count(pair => !(Math.Abs(pair.First - pair.Second) <= tolerance));
        Assert.InRange(differing, 0, samples.Length / 500);
    }
}
