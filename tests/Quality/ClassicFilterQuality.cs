using EdgeSmoothing.Filters.Diffusion;
using EdgeSmoothing.Filters.Guided;
using EdgeSmoothing.Filters.Local;
using EdgeSmoothing.Filters.Variational;

namespace EdgeSmoothing.Quality;

internal sealed class ClassicFilterQuality : IQualitySuite
{
    /// <summary>An untouched image has infinite PSNR.</summary>
    private const double Ceiling = 60;

    private static readonly (string Name, IFilter Filter, double? Must)[] Filters =
    [
        ("Gaussian", new GaussianFilter(), null),
        ("Linear diffusion", new LinearDiffusionFilter(), null),
        ("Median", new MedianFilter(), null),
        ("Bilateral", new BilateralFilter(), 27.2),
        ("Bilateral, one stage", new BilateralFilter { Stages = 1 }, 27.2),
        ("Guided", new GuidedFilter(), null),
        ("Perona-Malik", new PeronaMalikFilter(), 27.4),
        ("Edge-enhancing", new EdgeEnhancingFilter(), 27.4),
        ("Total variation", new TotalVariationFilter(), 27.9),
        ("Mumford-Shah", new MumfordShahFilter(), 27.0),
    ];

    public IEnumerable<Figure> Measure(DataSets data)
    {
        (string Name, (Image Noisy, Image Clean)[] Pairs, bool HasBars)[] sets =
        [
            ("set12, sigma 25", DataSets.WithNoise(data.Set12, 25), true),
            ("set12, sigma 10", DataSets.WithNoise(data.Set12, 10), false),
            ("set12, sigma 50", DataSets.WithNoise(data.Set12, 50), false),
            ("kodak, sigma 25", DataSets.WithNoise(data.Kodak, 25), false),
            ("camera", data.Camera, false),
        ];
        foreach ((string set, (Image Noisy, Image Clean)[] pairs, bool hasBars) in sets)
        {
            string noisy = $"noisy: {pairs.Average(pair => pair.Noisy.Psnr(pair.Clean)):F2}";
            foreach ((string name, IFilter filter, double? must) in Filters)
            {
                yield return new(
                    $"{set}: {name}", DataSets.Psnrs(pairs, filter).Average(), "dB", hasBars ? must : null, Reference: noisy);
            }
        }

        foreach ((string name, IFilter filter, _) in Filters)
        {
            double worst = DataSets.Psnrs(data.Kodak.Zip(data.Kodak), filter).Min();
            yield return new($"kodak with no noise added, worst: {name}", Math.Min(worst, Ceiling), "dB");
        }
    }
}
