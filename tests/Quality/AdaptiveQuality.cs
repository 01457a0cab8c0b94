using EdgeSmoothing.Filters.Adaptive;
using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Quality;

internal sealed class AdaptiveWindowQuality : IQualitySuite
{
    public IEnumerable<Figure> Measure(DataSets data)
    {
        Image discs = Pictures.Pattern(TestPattern.Discs, 256, 256);
        Image result = discs.Noisy(10).Through(new AdaptiveWindowFilter());
        yield return new("discs, sigma 10", result.Psnr(discs), "dB", 41, Reference: "paper, its own image: 31");
        Image lenient = discs.Noisy(10).Through(new AdaptiveWindowFilter { Threshold = 16 });
        yield return new("discs, sigma 10, threshold 16", lenient.Psnr(discs), "dB");
        int iterations = (int)result.History[^1].Parameters["Iterations"];
        yield return new("discs, final iteration", iterations, "", Reference: "paper, its own image: 11") { Format = "F0" };

        var set = DataSets.WithNoise(data.Set12, 25);
        var cauchy = new AdaptiveWindowFilter { Kernel = AdaptiveWindowKernel.Cauchy };
        yield return new("set12, sigma 25, Huber", DataSets.Psnrs(set, new AdaptiveWindowFilter()).Average(), "dB");
        yield return new("set12, sigma 25, Cauchy", DataSets.Psnrs(set, cauchy).Average(), "dB", 27.7);
    }
}

internal sealed class AdaptiveIciQuality : IQualitySuite
{
    public IEnumerable<Figure> Measure(DataSets data)
    {
        Image clean = data.Set12[0], noisy = clean.Noisy(0.25 * 255);
        Figure Cameraman(string name, IFilter filter, double? must, double? aim, string paper) =>
            new($"Cameraman, sigma 0.25, {name}", noisy.Through(filter).Rmse(clean) / 255, "RMSE", must, aim, paper)
            {
                LowerIsBetter = true,
                Format = "F4",
            };
        yield return Cameraman("LPA", new IciLpaFilter(), 0.1027, null, "paper: 0.1027");
        yield return Cameraman("DCT", new IciDctFilter(), 0.0706, 0.0605, "paper: 0.0706");
        yield return Enumerable.Range(5, 10)
            .Select(tenths => new IciDctFilter { Threshold = tenths / 10.0 })
            .Select(filter => Cameraman($"DCT, best Gamma ({filter.Threshold})", filter, null, 0.0605, "paper: 0.0605"))
            .MinBy(figure => figure.Value);

        var set = DataSets.WithNoise(data.Set12, 25);
        Figure Set12(string name, IFilter filter, double? must = null) =>
            new($"set12, sigma 25, {name}", DataSets.Psnrs(set, filter).Average(), "dB", must);
        yield return Set12("LPA", new IciLpaFilter(), 27.6);
        yield return Set12("LPA, rectangular kernel", new IciLpaFilter { Kernel = LpaKernel.Rectangular });
        yield return Set12("LPA, order 1", new IciLpaFilter { Order = 1 });
        yield return Set12("LPA, order 2", new IciLpaFilter { Order = 2 });
        yield return Set12("LPA, symmetric window", new IciLpaFilter { Window = LpaWindow.Symmetric });
        yield return Set12("LPA, median", new IciLpaFilter { Estimator = LpaEstimator.Median });
        Figure byDct = Set12("DCT, sizes by DCT", new IciDctFilter { Selector = DctSelector.Dct });
        yield return Set12("DCT, sizes by LPA", new IciDctFilter(), 28.5);
        yield return byDct;

        double bestFixed =
            Enumerable.Range(5, 6).Max(size => DataSets.Psnrs(set, new IciDctFilter { WindowSize = [size] }).Average());
        yield return new(
            "the same, over the best fixed size", byDct.Value - bestFixed, "dB", 0, Reference: "paper, its Montage: 2.4");
    }
}

internal sealed class AdaptiveTwoClassQuality : IQualitySuite
{
    /// <summary>One draw of noise moves a cell by several per cent.</summary>
    private const int Draws = 8;

    private static readonly (double Sigma, double[] Paper)[] Table1 =
        [(10, [18.98, 24.21, 28.52, 33.04]), (20, [19.33, 23.28, 25.40, 26.77])];

    public IEnumerable<Figure> Measure(DataSets data)
    {
        Image discs = Pictures.Pattern(TestPattern.Discs, 256, 256);
        foreach ((double sigma, double[] paper) in Table1)
        {
            double Enhancement(TwoClassFilter filter) => sigma * sigma
                / Enumerable.Range(1, Draws).Average(seed => Math.Pow(discs.Noisy(sigma, seed).Through(filter).Rmse(discs), 2));
            string row = $"enhancement, sigma {sigma}";
            foreach ((int radius, double cell) in Enumerable.Range(3, paper.Length).Zip(paper))
            {
                double ours = Enhancement(new() { Radius = [radius] });
                yield return new($"{row}, radius {radius}", ours, "x", Math.Round(0.85 * cell, 2), cell, $"paper: {cell:F2}");
            }

            yield return new(
                $"{row}, variable window", Enhancement(new()), "x", Aim: paper.Max(), Reference: "the paper's best");
            yield return new($"{row}, variable, ISODATA", Enhancement(new() { Classifier = TwoClassClassifier.Isodata }), "x");
        }

        yield return new(
            "set12, sigma 25", DataSets.Psnrs(DataSets.WithNoise(data.Set12, 25), new TwoClassFilter()).Average(), "dB");
    }
}

internal sealed class AdaptiveGaussianQuality : IQualitySuite
{
    public IEnumerable<Figure> Measure(DataSets data)
    {
        var set = DataSets.WithNoise(data.Set12, 25);
        var paper = new AdaptiveGaussianFilter { Penalty = 3000 };
        yield return new("set12, sigma 25", DataSets.Psnrs(set, new AdaptiveGaussianFilter()).Average(), "dB", 27.6);
        yield return new("set12, sigma 25, the paper's penalty of 3000", DataSets.Psnrs(set, paper).Average(), "dB");
    }
}

/// <summary>Volumes, colour and camera noise, for which the papers give no figures.</summary>
internal sealed class AdaptiveBreadthQuality : IQualitySuite
{
    private static readonly (string Name, IFilter Filter)[] Filters =
    [
        ("adaptive window", new AdaptiveWindowFilter()),
        ("adaptive window, Cauchy", new AdaptiveWindowFilter { Kernel = AdaptiveWindowKernel.Cauchy }),
        ("LPA-ICI", new IciLpaFilter()),
        ("ICI-DCT", new IciDctFilter()),
        ("two-class", new TwoClassFilter()),
        ("adaptive Gaussian", new AdaptiveGaussianFilter()),
    ];

    public IEnumerable<Figure> Measure(DataSets data)
    {
        Image ball = Pictures.Pattern(TestPattern.Discs, 64, 64, 64), noisy = ball.Noisy(20);
        (string Name, IFilter Filter)[] all = [.. Filters, ("NL-means", new NlMeansFilter())];
        foreach ((string name, IFilter filter) in all.Where(one => one.Filter.FiltersVolumes))
        {
            double sliced = noisy.AsPages().Through(filter).Psnr(ball), gain = noisy.Through(filter).Psnr(ball) - sliced;
            yield return new($"ball, sigma 20, gain of 3-D: {name}", gain, "dB", 0.5, Reference: $"slice by slice: {sliced:F2}");
        }

        var kodak = DataSets.WithNoise([.. data.Kodak.Where((_, i) => i % 4 == 0)], 25);
        var camera = data.Camera.Where((_, i) => i % 4 == 0).ToArray();
        string before = $"noisy: {camera.Average(pair => pair.Noisy.Psnr(pair.Clean)):F2}";
        foreach ((string name, IFilter filter) in Filters)
        {
            yield return new($"every 4th kodak, sigma 25: {name}", DataSets.Psnrs(kodak, filter).Average(), "dB");
            yield return new(
                $"every 4th camera pair: {name}", DataSets.Psnrs(camera, filter).Average(), "dB", Reference: before);
        }
    }
}
