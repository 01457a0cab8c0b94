using EdgeSmoothing.Filters.Local;
using EdgeSmoothing.Filters.Variational;

namespace EdgeSmoothing.Quality;

/// <summary>How near the approximate and the iterative filters come to their exact results on photographs.</summary>
internal sealed class ClassicAccuracyQuality : IQualitySuite
{
    public IEnumerable<Figure> Measure(DataSets data)
    {
        Image[] grey = [.. DataSets.WithNoise(data.Set12[..7], 25).Select(pair => pair.Noisy), .. data.Set12[..7]];
        static Image Crop(Image photo) => Pictures.Draw(192, 192, (x, y, _, c) => photo.GetSample(x + 160, y + 160, c), 3);
        Image[] color = [.. data.Kodak[..8].Select(Crop)];
        foreach ((double sigma, double range) in new (double, double)[] { (5, 10), (5, 80), (16, 30), (16, 80) })
        {
            yield return Bilateral("grid, grey", grey, sigma, range);
        }

        foreach ((double sigma, double range) in new (double, double)[] { (10, 10), (16, 30), (30, 80) })
        {
            yield return Bilateral("sampled, colour", color, sigma, range);
        }

        foreach (double weight in (double[])[5, 19, 80])
        {
            var filter = new TotalVariationFilter { Weight = weight };
            double worst =
                grey.Max(image => image.Through(filter).Rmse(image.Through(filter with { Tolerance = weight / 2000 })));
            yield return new($"ROF, weight {weight}: worst error", worst, "RMS", 0.3) { LowerIsBetter = true, Format = "F3" };
        }
    }

    private static Figure Bilateral(string name, Image[] images, double sigma, double range)
    {
        var filter = new BilateralFilter { Sigma = sigma, RangeSigma = range };
        BilateralFilter exact = filter with { Radius = GaussianKernel.RadiusOf(sigma) };
        double worst = images.Min(image => image.Through(filter).Psnr(image.Through(exact)));
        return new($"Bilateral {name}, sigmas {sigma} and {range}: worst", worst, "dB", 45, Reference: "against the exact sum");
    }
}
