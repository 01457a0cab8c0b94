using EdgeSmoothing.Filters.Adaptive;

namespace EdgeSmoothing.Tests.Kernels;

public class IciDctTests : FilterContract
{
    private protected override IFilter Default => new IciDctFilter();

    private protected override IFilter Strong => new IciDctFilter { NoiseSigma = 40, WindowSize = [20] };

    private protected override IEnumerable<IFilter> Variants =>
        [new IciDctFilter { Selector = DctSelector.Dct, WindowSize = [3, 8] }];

    [Theory]
    [InlineData(260, 130, 1, 2)]
    [InlineData(21, 15, 3, 5)]
    [InlineData(9, 7, 1, 8)]
    [InlineData(5, 12, 1, 18)]
    public void A_fixed_size_matches_its_formula(int width, int height, int channels, int size)
    {
        Image noisy = Pictures.Scene(width, height, channels).Noisy(15);
        Plain f = PlainUnits.To(noisy, 15);
        PlainEstimate[,] estimates = Average(f, Everywhere(f, size));
        AssertMatches(f.Map((x, y, _, c) => estimates[x, y].Values[c]), noisy, new IciDctFilter { WindowSize = [size] });
    }

    [Theory]
    [InlineData(260, 6, 1)]
    [InlineData(6, 130, 1)]
    [InlineData(21, 15, 3)]
    public void The_LPA_selector_filters_the_quadrants_that_LPA_ICI_chooses(int width, int height, int channels)
    {
        Image noisy = Pictures.Scene(width, height, channels).Noisy(15);
        var lpa = new IciLpaFilter { NoiseSigma = 15, Threshold = 1, WindowSize = [1, 3, 5], Kernel = LpaKernel.Rectangular };
        IReadOnlyDictionary<string, Image> maps = noisy.Through(lpa, maps: true).Maps;
        IEnumerable<(int, int, int)> windows =
            from q in Enumerable.Range(0, 4)
            from y in Enumerable.Range(0, height)
            from x in Enumerable.Range(0, width)
            let size = (int)maps[$"Quadrant{q + 1}"].GetSample(x, y)
            select (PlainIci.Quadrants[q].X > 0 ? x : x - size + 1, PlainIci.Quadrants[q].Y > 0 ? y : y - size + 1, size);
        Plain f = PlainUnits.To(noisy, 15);
        PlainEstimate[,] estimates = Average(f, windows);
        AssertMatches(
            f.Map((x, y, _, c) => estimates[x, y].Values[c]), noisy, new IciDctFilter { Threshold = 1, WindowSize = [1, 3, 5] });
    }

    [Theory]
    [InlineData(260, 6, 1)]
    [InlineData(21, 15, 3)]
    public void The_DCT_selector_matches_its_formula(int width, int height, int channels)
    {
        Image noisy = Pictures.Scene(width, height, channels).Noisy(15);
        Plain f = PlainUnits.To(noisy, 15);
        int[] sizes = [2, 4, 6];
        PlainEstimate[][,] estimates = [.. sizes.Select(size => Average(f, Everywhere(f, size)))];
        Plain chosen = PlainIci.Choose(f, (x, y, _) => [.. estimates.Select(all => all[x, y])], 0.4);
        Plain expected = f.Map((x, y, _, c) => estimates.Take((int)chosen[x, y] + 1).Average(all => all[x, y].Values[c]));
        AssertMatches(expected, noisy, new IciDctFilter { Selector = DctSelector.Dct, Threshold = 0.4, WindowSize = sizes });
    }

    private static void AssertMatches(Plain expected, Image noisy, IciDctFilter filter) =>
        PlainUnits.AssertClose(PlainUnits.From(expected, 15), noisy.Through(filter with { NoiseSigma = 15 }), tolerance: 0.05);

    private static IEnumerable<(int X, int Y, int Size)> Everywhere(Plain f, int size) =>
        from y in Enumerable.Range(1 - size, f.Height + size - 1)
        where size <= 16 || y % (size / 8) == 0
        from x in Enumerable.Range(1 - size, f.Width + size - 1)
        select (x, y, size);

    /// <summary>Thresholds each window, given by its upper left pixel, and averages what they say about each pixel.</summary>
    private static PlainEstimate[,] Average(Plain f, IEnumerable<(int X, int Y, int Size)> windows)
    {
        var sums = new double[f.Width, f.Height, f.Channels + 2];
        foreach ((int left, int top, int n) in windows)
        {
            double Noise(int c) => c == 0 ? 1 : 0.5;
            double cutoff = 2.6 + (0.35 * Math.Log2(n / 8.0));
            double[][] spectra = [.. Enumerable.Range(0, f.Channels).Select(c =>
                Transform(n, i => f[left + (i % n), top + (i / n), 0, c], inverse: false)
                    .Select((value, i) => i == 0 || Math.Abs(value) >= cutoff * Noise(c) ? value : 0).ToArray())];
            double kept = PlainUnits.Pool(f, c => Noise(c) * Math.Sqrt(1 + spectra[c].Skip(1).Count(value => value != 0)));
            double[][] blocks = [.. spectra.Select(spectrum => Transform(n, i => spectrum[i], inverse: true))];
            for (int i = 0; i < n * n; i++)
            {
                (int x, int y) = (left + (i % n), top + (i / n));
                for (int c = 0; c < f.Channels + 2 && x >= 0 && y >= 0 && x < f.Width && y < f.Height; c++)
                {
                    sums[x, y, c] += (c < f.Channels ? blocks[c][i] : c == f.Channels ? kept / (n * n) : 1) / (n * kept);
                }
            }
        }

        var result = new PlainEstimate[f.Width, f.Height];
        for (int i = 0; i < result.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, f.Width);
            double[] means = [.. Enumerable.Range(0, f.Channels + 1).Select(c => sums[x, y, c] / sums[x, y, f.Channels + 1])];
            result[x, y] = new(means[..^1], Math.Sqrt(means[^1]));
        }

        return result;
    }

    private static double[] Transform(int n, Func<int, double> source, bool inverse)
    {
        double Cosine(int k, int i) => Math.Sqrt((k == 0 ? 1.0 : 2.0) / n) * Math.Cos(Math.PI * k * (i + 0.5) / n);
        double[] Pass(Func<int, double> values) => [.. Enumerable.Range(0, n * n).Select(at =>
            Enumerable.Range(0, n).Sum(i => values((at % n * n) + i) * (inverse ? Cosine(i, at / n) : Cosine(at / n, i))))];
        double[] half = Pass(source);
        return Pass(i => half[i]);
    }
}
