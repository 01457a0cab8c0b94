namespace EdgeSmoothing.Testing;

/// <summary>Two 96×96 pictures of a disc whose structure is known, and the stripes that hide it.</summary>
internal static class Stripes
{
    public static Image FlatDisc => Pictures.Draw(96, 96, (x, y, _, _) => Inside(x, y) ? 170 : 80);

    public static Image ShadedDisc =>
        Pictures.Draw(96, 96, (x, y, _, _) => (Inside(x, y) ? 150 : 110) + (40 * Wave(x, 48) * Wave(y, 48)));

    /// <summary>
    /// Scores in dB that were recorded from a prototype, which is not in this repository. They guard against a loss of quality,
    /// and prove nothing about the formula; RegionCovarianceTests computes that.
    /// </summary>
    public static (RegionCovarianceModel Model, bool Shaded, int PatchRadius, double? Bandwidth, double Psnr)[] Checks =>
    [
        (RegionCovarianceModel.SigmaPoints, false, 4, null, 31.0),
        (RegionCovarianceModel.SigmaPoints, false, 2, 0.25, 33.4),
        (RegionCovarianceModel.SigmaPoints, true, 2, 0.3, 29.0),
        (RegionCovarianceModel.Mahalanobis, false, 4, null, 32.5),
        (RegionCovarianceModel.Mahalanobis, false, 2, 0.2, 34.8),
        (RegionCovarianceModel.Mahalanobis, true, 2, 0.4, 34.4),
        (RegionCovarianceModel.KullbackLeibler, false, 4, null, 30.6),
        (RegionCovarianceModel.KullbackLeibler, false, 3, 0.5, 30.7),
        (RegionCovarianceModel.KullbackLeibler, true, 4, 0.4, 32.7),
    ];

    /// <summary>Adds diagonal stripes of period 6 inside the disc, and upright ones of period 5 outside it.</summary>
    public static Image Striped(this Image disc) =>
        Pictures.Draw(96, 96, (x, y, _, _) => disc.GetSample(x, y) + (25 * (Inside(x, y) ? Wave(x + y, 6) : Wave(x, 5))));

    private static bool Inside(int x, int y) => ((x - 48) * (x - 48)) + ((y - 48) * (y - 48)) <= 784;

    private static double Wave(int at, int period) => Math.Sin(2 * Math.PI * at / period);
}
