using EdgeSmoothing.Filters.Guided;
using MathNet.Numerics.LinearAlgebra;

namespace EdgeSmoothing.Tests.Kernels;

public class GuidedFilterTests : FilterContract
{
    private protected override IFilter Default => new GuidedFilter();

    private protected override IFilter Strong => new GuidedFilter { Radius = 9, RangeSigma = 50 };

    private protected override IEnumerable<IFilter> Idle =>
        [.. base.Idle, new GuidedFilter { Radius = 0, RangeSigma = 9 }, new GuidedFilter { Radius = 3, RangeSigma = 0 }];

    [Theory]
    [InlineData(31, 23, 1, 1, 0, 2, 20)]
    [InlineData(29, 17, 1, 3, 0, 3, 5)]
    [InlineData(400, 9, 1, 1, 3, 1, 10)]
    [InlineData(7, 400, 1, 3, 1, 1, 10)]
    [InlineData(9, 6, 1, 3, 3, 11, 1)]
    [InlineData(9, 8, 7, 1, 0, 2, 20)]
    [InlineData(5, 67, 3, 3, 3, 1, 8)]
    [InlineData(4, 5, 66, 1, 1, 1, 8)]
    public void It_matches_its_formula(int width, int height, int depth, int channels, int guides, int radius, double range)
    {
        Image noisy = Pictures.Scene(width, height, channels, depth).Noisy(20);
        Image guide = guides == 0 ? null : Pictures.Scene(width, height, guides, depth).Noisy(4, seed: 2);
        Image fast = noisy.Through(new GuidedFilter { Radius = radius, RangeSigma = range }, guide: guide);
        Assert.InRange(
            fast.MaxDifference(ByFormula(Plain.Of(noisy), Plain.Of(guide ?? noisy), radius, range).ToImage()), 0, 0.001);
    }

    [Fact]
    public void A_faint_pattern_beside_a_bright_spot_is_not_lost_to_rounding()
    {
        Image field = Pictures.Draw(300, 40, (x, y, _, _) => x < 9 ? 255 : 0.01 * ((x + y) % 3));
        Image fast = field.Through(new GuidedFilter { Radius = 2, RangeSigma = 0.005 });
        Assert.InRange(fast.MaxDifference(ByFormula(Plain.Of(field), Plain.Of(field), 2, 0.005).ToImage()), 0, 1e-4);
    }

    [Fact]
    public void A_grey_guide_stored_as_colour_needs_no_range()
    {
        Image grey = Pictures.Scene(40, 30, 1).Noisy(5), guide = Pictures.Draw(40, 30, (x, y, _, _) => grey.GetSample(x, y), 3);
        Assert.InRange(grey.Through(new GuidedFilter { Radius = 3, RangeSigma = 0 }, guide: guide).MaxDifference(grey), 0, 0.001);
    }

    private static Plain ByFormula(Plain p, Plain guide, int radius, double range)
    {
        var window = p.Window(radius);
        Vector<double> Colour(int x, int y, int z) => Vector<double>.Build.Dense(guide.Channels, g => guide[x, y, z, g]);
        var fits = new Dictionary<(int, int, int, int), (Vector<double> A, double B)>();
        (Vector<double> A, double B) Fit(int x, int y, int z, int c)
        {
            var colours = Matrix<double>.Build.DenseOfRowVectors(window.Select(k => Colour(x + k.X, y + k.Y, z + k.Z)));
            var values = Vector<double>.Build.DenseOfEnumerable(window.Select(k => p[x + k.X, y + k.Y, z + k.Z, c]));
            Vector<double> mean = colours.ColumnSums() / window.Length;
            Matrix<double> covariance = (colours.TransposeThisAndMultiply(colours) / window.Length) - mean.OuterProduct(mean);
            Vector<double> a = (covariance + (range * range * Matrix<double>.Build.DenseIdentity(guide.Channels)))
                .Solve((colours.TransposeThisAndMultiply(values) / window.Length) - (mean * values.Average()));
            return fits[(x, y, z, c)] = (a, values.Average() - (a * mean));
        }

        return p.Map((x, y, z, c) => window
            .Select(k => fits.TryGetValue((x + k.X, y + k.Y, z + k.Z, c), out var fit) ? fit : Fit(x + k.X, y + k.Y, z + k.Z, c))
            .Average(fit => (fit.A * Colour(x, y, z)) + fit.B));
    }
}
