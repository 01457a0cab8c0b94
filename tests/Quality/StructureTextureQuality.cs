using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Quality;

internal sealed class StructureTextureQuality : IQualitySuite
{
    public IEnumerable<Figure> Measure(DataSets data)
    {
        foreach ((RegionCovarianceModel model, bool shaded, int radius, double? bandwidth, double expected) in Stripes.Checks)
        {
            Image disc = shaded ? Stripes.ShadedDisc : Stripes.FlatDisc;
            double psnr = disc.Striped().Through(
                new RegionCovarianceFilter { Model = model, PatchRadius = radius, Bandwidth = bandwidth }).Psnr(disc);
            string settings = bandwidth is null ? "defaults" : $"radius {radius}, bandwidth {bandwidth}";
            yield return new($"{(shaded ? "Shaded" : "Flat")} disc, {model}, {settings}", psnr, "dB",
                Math.Round(expected - 0.5, 1), null, $"{expected:F1} as recorded");
        }

        foreach (DecompositionMethod method in Enum.GetValues<DecompositionMethod>())
        {
            yield return new($"Flat disc, gain of {method}", Gain(Stripes.FlatDisc, method), "dB", 5);
            yield return new($"Shaded disc, gain of {method}", Gain(Stripes.ShadedDisc, method), "dB");
        }
    }

    private static double Gain(Image disc, DecompositionMethod method) =>
        disc.Striped().Split(method).Structure.Psnr(disc) - disc.Striped().Psnr(disc);
}
