using EdgeSmoothing.Filters.Adaptive;
using MathNet.Numerics.Distributions;

namespace EdgeSmoothing.Tests.Kernels;

public class TwoClassTests : FilterContract
{
    private protected override IFilter Default => new TwoClassFilter();

    private protected override IFilter Strong => new TwoClassFilter { NoiseSigma = 40, Radius = [9] };

    private protected override IEnumerable<IFilter> Variants =>
    [
        new TwoClassFilter { Radius = [2] },
        new TwoClassFilter { Radius = [1, 2], Classifier = TwoClassClassifier.Isodata },
    ];

    [Theory]
    [InlineData(TwoClassClassifier.Moments, 220, 85, 1, 1, new[] { 2 })]
    [InlineData(TwoClassClassifier.Moments, 37, 21, 3, 1, new[] { 3 })]
    [InlineData(TwoClassClassifier.Moments, 12, 11, 1, 18, new[] { 2 })]
    [InlineData(TwoClassClassifier.Isodata, 37, 21, 1, 1, new[] { 3 })]
    [InlineData(TwoClassClassifier.Isodata, 12, 11, 3, 5, new[] { 1 })]
    [InlineData(TwoClassClassifier.Moments, 60, 40, 1, 1, new[] { 1, 2, 5 })]
    [InlineData(TwoClassClassifier.Moments, 37, 21, 3, 1, new[] { 1, 3 })]
    [InlineData(TwoClassClassifier.Isodata, 12, 11, 1, 9, new[] { 1, 2 })]
    public void It_matches_its_formula(
        TwoClassClassifier classifier, int width, int height, int channels, int depth, int[] radii)
    {
        Image noisy = Pictures.Scene(width, height, channels, depth).Noisy(8);
        Plain f = PlainUnits.To(noisy, 8, chromaNoise: 1);
        Plain expected = f.Map((x, y, z, c) => radii.Length == 1
            ? Fixed(f, x, y, z, radii[0], classifier)[c]
            : Variable(f, x, y, z, radii, classifier)[c]);
        Image result = noisy.Through(new TwoClassFilter { NoiseSigma = 8, Radius = radii, Classifier = classifier });
        PlainUnits.AssertClose(PlainUnits.From(expected, 8, chromaNoise: 1), result);
    }

    [Theory]
    [InlineData(10, new[] { 18.98, 24.21, 28.52, 33.04 })]
    [InlineData(20, new[] { 19.33, 23.28, 25.40, 26.77 })]
    public void Fixed_windows_come_near_the_papers_table_and_the_variable_window_passes_it(double sigma, double[] paper)
    {
        Image clean = Pictures.Pattern(TestPattern.Discs, 256, 256);
        Image[] noisy = [.. Enumerable.Range(1, 4).Select(seed => clean.Noisy(sigma, seed))];
        var filter = new TwoClassFilter { NoiseSigma = sigma };
        double Enhancement(int[] radii) =>
            1 / noisy.Average(image => Math.Pow(image.Through(filter with { Radius = radii }).Rmse(clean) / sigma, 2));
        Assert.All(paper, (cell, i) => Assert.InRange(Enhancement([3 + i]) / cell, 0.85, 1.15));
        Assert.True(Enhancement(null) > paper.Max());
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.2)]
    public void Pure_noise_is_split_as_often_as_the_significance_says(double significance)
    {
        Image noise = Pictures.Draw(800, 800, (_, _, _, _) => 100).Noisy(10);
        Image result =
            noise.Through(new TwoClassFilter { NoiseSigma = 10, Radius = [2], Significance = significance }, maps: true);
        Assert.Equal(significance, result.Maps["TwoClasses"].ToArray().Average(), 0.01);
    }

    [Fact]
    public void A_huge_edge_leaves_no_trace_in_the_running_sums()
    {
        Image clean = Pictures.Draw(200, 80, (x, _, _, _) => x < 10 ? 60000 : 100, type: SampleType.UInt16);
        Image result = clean.Noisy(0.02).Through(new TwoClassFilter { NoiseSigma = 0.02 });
        Assert.InRange(result.Rmse(clean), 0, 0.003);
    }

    private static double[] Fixed(Plain f, int x, int y, int z, int radius, TwoClassClassifier classifier)
    {
        Classes fit = Fit(f, x, y, z, radius, classifier);
        double threshold = fit.Midpoint + (fit.LogOdds / fit.Distance);
        bool upper = f[x, y, z, fit.Key] > threshold;
        var around = f.Window(1);
        int agreeing = around.Count(o => f[x + o.X, y + o.Y, z + o.Z, fit.Key] > threshold == upper) - 1;
        return upper == agreeing >= 3 * (around.Length - 1) / 8.0 ? fit.Upper : fit.Lower;
    }

    private static double[] Variable(Plain f, int x, int y, int z, int[] radii, TwoClassClassifier classifier)
    {
        double[] own = [.. Enumerable.Range(0, f.Channels).Select(c => f[x, y, z, c])];
        List<(double[] Estimate, double Weight)> accepted = [(own, 1)];
        foreach (int radius in radii)
        {
            Classes fit = Fit(f, x, y, z, radius, classifier);
            double d = fit.Distance, a = d * d / ((d * d) + 16), s = (a * a) + ((1 - (a * a)) / f.Window(1).Length);
            double evidence = (a * own[fit.Key]) + ((1 - a) * f.Window(1).Average(o => f[x + o.X, y + o.Y, z + o.Z, fit.Key]));
            double upper = (1 + Math.Clamp(0.15 * (((evidence - fit.Midpoint) * d / s) - fit.LogOdds), -1, 1)) / 2;
            double[] estimate = [.. fit.Lower.Zip(fit.Upper, (low, high) => low + (upper * (high - low)))];
            if ((radius > radii[0] && !fit.Explained) || estimate.Zip(own).Any(pair => Math.Abs(pair.First - pair.Second) >= 4))
            {
                break;
            }

            accepted.Add((estimate, f.Window(radius).Length));
        }

        return [.. own.Select((_, c) => accepted.Sum(one => one.Estimate[c] * one.Weight) / accepted.Sum(one => one.Weight))];
    }

    private static Classes Fit(Plain f, int x, int y, int z, int radius, TwoClassClassifier classifier)
    {
        var window = f.Window(radius);
        double[][] all =
            [.. Enumerable.Range(0, f.Channels).Select(c => window.Select(o => f[x + o.X, y + o.Y, z + o.Z, c]).ToArray())];
        double[] means = [.. all.Select(values => values.Average())];
        double Covariance(int i, int j) => all[i].Zip(all[j], (p, q) => (p - means[i]) * (q - means[j])).Average();
        int key = Enumerable.Range(0, f.Channels).MaxBy(c => Covariance(c, c)), n = window.Length;
        double m = means[key], s = Covariance(key, key), limit = ChiSquared.InvCDF(n - 1, 1 - (0.05 / f.Channels)) / n;
        if (s <= limit)
        {
            return new(key, means, means, m, 1, 0, true);
        }

        double v = s - 1, b = all[key].Average(p => Math.Pow(p - m, 3)) / v, d = Math.Sqrt((b * b) + (4 * v));
        double low = m + ((b - d) / 2), high = low + d;
        double[] slopes = [.. means.Select((_, c) => c == key ? 1 : Math.Clamp(Covariance(c, key) / v, -1, 1))];
        double misfit = all[key].Average(p => Math.Pow(((p - low) * (p - high)) - 1, 2));
        bool explained = misfit < 2 + (d * d) + (1.645 * Math.Sqrt((56 + (56 * d * d) + (2 * Math.Pow(d, 4))) / n))
            && slopes.Select((k, c) => Covariance(c, c) - (k * k * v * v / s) < limit * (1 + (k * k))).All(fits => fits);
        if (classifier == TwoClassClassifier.Moments)
        {
            double[] Along(double value) => [.. means.Zip(slopes, (mean, slope) => mean + (slope * (value - m)))];
            return new(key, Along(low), Along(high), (low + high) / 2, d, Math.Log((high - m) / (m - low)), explained);
        }

        for (double threshold = m; ;)
        {
            double[] Side(bool upper) =>
                [.. all.Select(values => values.Where((_, i) => all[key][i] > threshold == upper).Average())];
            (double[] lower, double[] higher, double before) = (Side(false), Side(true), threshold);
            threshold = (lower[key] + higher[key]) / 2;
            if (threshold == before)
            {
                return new(key, lower, higher, threshold, higher[key] - lower[key], 0, explained);
            }
        }
    }

    private sealed record Classes(
        int Key, double[] Lower, double[] Upper, double Midpoint, double Distance, double LogOdds, bool Explained);
}
