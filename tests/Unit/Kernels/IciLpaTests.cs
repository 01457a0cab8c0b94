using EdgeSmoothing.Filters.Adaptive;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace EdgeSmoothing.Tests.Kernels;

public class IciLpaTests : FilterContract
{
    private protected override IFilter Default => new IciLpaFilter();

    private protected override IFilter Strong => new IciLpaFilter { NoiseSigma = 40, Threshold = 4, WindowSize = [1, 4, 20] };

    private protected override IEnumerable<IFilter> Variants =>
    [
        new IciLpaFilter { Kernel = LpaKernel.Rectangular, Window = LpaWindow.Symmetric },
        new IciLpaFilter { Order = 2, Threshold = 1, WindowSize = [1, 5] },
        new IciLpaFilter { Estimator = LpaEstimator.Median, Threshold = 1, WindowSize = [1, 2] },
    ];

    [Theory]
    [InlineData(0, LpaKernel.Rectangular, LpaWindow.Quadrants, 130, 50, 1, 1, new[] { 1, 3 })]
    [InlineData(0, LpaKernel.Rectangular, LpaWindow.Quadrants, 7, 6, 3, 10, new[] { 1, 2, 3 })]
    [InlineData(0, LpaKernel.Epanechnikov, LpaWindow.Quadrants, 21, 15, 3, 1, new[] { 1, 2, 5 })]
    [InlineData(1, LpaKernel.Triangular, LpaWindow.Quadrants, 130, 5, 1, 1, new[] { 1, 3, 8 })]
    [InlineData(2, LpaKernel.Gaussian, LpaWindow.Symmetric, 21, 15, 1, 1, new[] { 1, 5, 9 })]
    [InlineData(2, LpaKernel.Rectangular, LpaWindow.Quadrants, 14, 12, 1, 1, new[] { 2, 4, 7 })]
    [InlineData(2, LpaKernel.Epanechnikov, LpaWindow.Symmetric, 7, 6, 1, 10, new[] { 3, 5 })]
    [InlineData(0, null, LpaWindow.Quadrants, 21, 15, 3, 1, new[] { 1, 2, 5 })]
    [InlineData(0, null, LpaWindow.Symmetric, 7, 6, 1, 10, new[] { 1, 3, 5 })]
    public void It_matches_its_formula(
        int order, LpaKernel? kernel, LpaWindow window, int width, int height, int channels, int depth, int[] sizes)
    {
        Image noisy = Pictures.Scene(width, height, channels, depth).Noisy(15);
        var filter = new IciLpaFilter
        {
            NoiseSigma = 15,
            Threshold = 1.1,
            Order = order,
            Kernel = kernel,
            Window = window,
            WindowSize = sizes,
            Estimator = kernel is null ? LpaEstimator.Median : LpaEstimator.Polynomial,
        };
        Plain f = PlainUnits.To(noisy, 15);
        Func<int, int, int, PlainEstimate> fused = PlainFilter(f, filter);
        PlainUnits.AssertClose(PlainUnits.From(f.Map((x, y, z, c) => fused(x, y, z).Values[c]), 15), noisy.Through(filter));
    }

    [Fact]
    public void Cross_validation_matches_its_formula_and_its_choice_is_recorded()
    {
        Image noisy = Pictures.Scene(24, 20, 1).Noisy(15);
        var filter = new IciLpaFilter { NoiseSigma = 15, WindowSize = [1, 2, 5], Kernel = LpaKernel.Rectangular };
        Plain f = PlainUnits.To(noisy, 15);
        var windows = new LpaWindows(noisy.Pixels.Size, [1, 2, 5], LpaWindow.Quadrants, 0, LpaKernel.Rectangular);
        var lpa = new LpaIci(noisy.Pixels, new NoiseUnits(15, 0, 0), windows, LpaEstimator.Polynomial);
        double[] expected = [.. lpa.Thresholds.Select(threshold =>
        {
            Func<int, int, int, PlainEstimate> fused = PlainFilter(f, filter with { Threshold = threshold });
            return f.Map((x, y, z, _) => fused(x, y, z) is { OwnTap: < 0.999 } e ? (f[x, y] - e.Values[0]) / (1 - e.OwnTap) : 1)
                .ToImage().ToArray().Sum(residual => (double)residual * residual);
        })];

        Assert.All(lpa.CrossValidate(lpa.Thresholds, new Work()), (loss, i) => Assert.Equal(1, loss / expected[i], 0.001));
        Assert.Equal(
            lpa.Thresholds[Array.IndexOf(expected, expected.Min())], noisy.Through(filter).History[^1].Parameters["Threshold"]);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(1, 10)]
    [InlineData(2, 10)]
    public void An_order_reproduces_polynomials_of_its_degree_up_to_the_borders_and_a_lower_order_does_not(int order, int depth)
    {
        double Curved(int x, int y, int z) => (0.004 * x * x) - (0.02 * x * y) + (0.05 * y * y) + (0.03 * z * (z - x + y));
        Image surface =
            Pictures.Draw(140, 24, (x, y, z, _) => 40 + (0.5 * x) - y + z + ((order - 1) * Curved(x, y, z)), depth: depth);
        foreach (LpaKernel kernel in Enum.GetValues<LpaKernel>())
        {
            foreach (LpaWindow window in Enum.GetValues<LpaWindow>())
            {
                var filter =
                    new IciLpaFilter { NoiseSigma = 50, Threshold = 4, Order = order, Kernel = kernel, Window = window };
                Assert.InRange(surface.Through(filter).MaxDifference(surface), 0, 0.001);
                Assert.InRange(surface.Through(filter with { Order = order - 1 }).MaxDifference(surface), 0.05, 50);
            }
        }
    }

    [Fact]
    public void Quadrants_that_face_an_edge_are_small_and_those_that_face_away_are_large()
    {
        Image noisy = Pictures.Draw(64, 64, (x, _, _, _) => x < 32 ? 60 : 190).Noisy(5);
        Image result = noisy.Through(new IciLpaFilter { Threshold = 2 }, maps: true);
        double[] sizes = [.. Enumerable.Range(1, 4).Select(q => (double)result.Maps[$"Quadrant{q}"].GetSample(30, 32))];
        Assert.Equal([2, 13, 13, 2], sizes);
    }

    private static Func<int, int, int, PlainEstimate> PlainFilter(Plain f, IciLpaFilter filter)
    {
        bool symmetric = filter.Window == LpaWindow.Symmetric;
        int Reach(int size) => symmetric ? size / 2 : size - 1;
        (int X, int Y, int Z)[] directions = symmetric
            ? [(0, 0, 0)]
            : [.. from z in f.Depth > 1 ? new[] { 1, -1 } : [0] from q in PlainIci.Quadrants select (q.X, q.Y, z)];
        Func<int, int, int, PlainEstimate>[] sectors = [.. directions.Select(direction =>
        {
            var known = new Dictionary<(int, int, int), PlainEstimate[]>();
            PlainEstimate[] Estimates(int x, int y, int z) => known[(x, y, z)] = known.GetValueOrDefault((x, y, z))
                ?? [.. filter.WindowSize.Select(size => Estimate(f, x, y, z, direction, Reach(size), filter))];
            Plain chosen = PlainIci.Choose(f, Estimates, filter.Threshold.Value);
            return new Func<int, int, int, PlainEstimate>((x, y, z) => known[(x, y, z)][(int)chosen[x, y, z]]);
        })];
        return (x, y, z) =>
        {
            PlainEstimate[] parts = [.. sectors.Select(sector => sector(x, y, z))];
            double Fuse(Func<PlainEstimate, double> value) =>
                parts.Sum(e => value(e) / (e.Deviation * e.Deviation)) / parts.Sum(e => 1 / (e.Deviation * e.Deviation));
            return new([.. Enumerable.Range(0, f.Channels).Select(c => Fuse(e => e.Values[c]))], 0, Fuse(e => e.OwnTap));
        };
    }

    /// <summary>Equations (7) and (8), solved in full for each pixel, with the terms that its window can carry.</summary>
    private static PlainEstimate Estimate(
        Plain f, int x, int y, int z, (int, int, int) direction, int reach, IciLpaFilter filter)
    {
        var window = PlainIci.Window(f, x, y, z, direction, reach);
        double[][] samples =
            [.. Enumerable.Range(0, f.Channels).Select(c => window.Select(o => f[x + o.X, y + o.Y, z + o.Z, c]).ToArray())];
        if (filter.Estimator == LpaEstimator.Median)
        {
            return new(
                [.. samples.Select(values => values.Median())], Math.Sqrt((window.Length > 2 ? Math.PI / 2 : 1) / window.Length));
        }

        double Taper(int i) => (filter.Kernel, Math.Abs(i) / (reach + 1.0)) switch
        {
            (LpaKernel.Triangular, var u) => 1 - u,
            (LpaKernel.Epanechnikov, var u) => 1 - (u * u),
            (LpaKernel.Gaussian, var u) => Math.Exp(-2 * u * u),
            _ => 1,
        };
        var terms = (
            from a in Enumerable.Range(0, window.DistinctBy(o => o.X).Count())
            from b in Enumerable.Range(0, window.DistinctBy(o => o.Y).Count())
            from c in Enumerable.Range(0, window.DistinctBy(o => o.Z).Count())
            where a + b + c <= filter.Order
            select (a, b, c)).ToArray();
        Matrix<double> phi = Matrix<double>.Build.Dense(window.Length, terms.Length, (s, t) =>
            Math.Pow(window[s].X, terms[t].a) * Math.Pow(window[s].Y, terms[t].b) * Math.Pow(window[s].Z, terms[t].c));
        Matrix<double> weighted =
            phi.MapIndexed((s, _, term) => term * Taper(window[s].X) * Taper(window[s].Y) * Taper(window[s].Z));
        double[] g = [.. weighted * weighted.TransposeThisAndMultiply(phi).Inverse().Column(0)];
        return new(
            [.. samples.Select(values => values.Zip(g, (value, tap) => value * tap).Sum())],
            Math.Sqrt(g.Sum(tap => tap * tap)),
            g[Array.IndexOf(window, (0, 0, 0))]);
    }
}
