using EdgeSmoothing.Filters.NonLocal;
using MathNet.Numerics.LinearAlgebra;

namespace EdgeSmoothing.Tests.Kernels;

public class RegionCovarianceTests : FilterContract
{
    private protected override IFilter Default => new RegionCovarianceFilter();

    private protected override IFilter Strong => new RegionCovarianceFilter { PatchRadius = 9, SearchRadius = 17, Bandwidth = 3 };

    private protected override IEnumerable<IFilter> Variants =>
    [
        new RegionCovarianceFilter { Model = RegionCovarianceModel.SigmaPoints, SearchRadius = 3 },
        new RegionCovarianceFilter { Model = RegionCovarianceModel.Mahalanobis, PatchRadius = 1, SearchRadius = 2 },
    ];

    [Theory]
    [InlineData(RegionCovarianceModel.SigmaPoints, 1, 37, 11, 2, 3, 0.3)]
    [InlineData(RegionCovarianceModel.SigmaPoints, 3, 5, 262, 1, 1, 0.5)]
    [InlineData(RegionCovarianceModel.Mahalanobis, 1, 18, 13, 4, 5, 0.2)]
    [InlineData(RegionCovarianceModel.Mahalanobis, 3, 133, 6, 1, 2, 0.6)]
    [InlineData(RegionCovarianceModel.KullbackLeibler, 1, 131, 7, 3, 2, 0.7)]
    [InlineData(RegionCovarianceModel.KullbackLeibler, 3, 14, 9, 4, 10, 0.4)]
    public void It_matches_the_formulas(RegionCovarianceModel model, int channels, int width, int height, int patch, int search, double bandwidth)
    {
        Image image = Pictures.Scene(width, height, channels).Noisy(12);
        var filter = new RegionCovarianceFilter { Model = model, PatchRadius = patch, SearchRadius = search, Bandwidth = bandwidth };
        Image expected = FromFormulas(Plain.Of(image), filter).ToImage();
        Assert.InRange(expected.Rmse(image), 2, 100);
        Assert.InRange(image.Through(filter).MaxDifference(expected), 0, 0.01);
    }

    [Fact]
    public void Striped_discs_score_as_the_published_method_does() => Assert.All(Stripes.Checks, check =>
    {
        Image disc = check.Shaded ? Stripes.ShadedDisc : Stripes.FlatDisc;
        var filter = new RegionCovarianceFilter { Model = check.Model, PatchRadius = check.PatchRadius, Bandwidth = check.Bandwidth };
        Assert.Equal(check.Psnr, disc.Striped().Through(filter).Psnr(disc), 0.5);
    });

    [Theory]
    [InlineData(1, RegionCovarianceFilter.MinBandwidth)]
    [InlineData(RegionCovarianceFilter.MaxPatchRadius, RegionCovarianceFilter.MinBandwidth)]
    [InlineData(4, RegionCovarianceFilter.MaxBandwidth)]
    public void Flat_patches_and_hard_edges_stay_within_the_range_of_the_input(int patchRadius, double bandwidth)
    {
        Image shapes = Pictures.Draw(70, 40, (x, y, _, _) => x < 25 ? 0 : x < 50 || (x + y) % 2 == 0 ? 255 : 0);
        Assert.All(Enum.GetValues<RegionCovarianceModel>(), model => Assert.All(
            shapes.Through(new RegionCovarianceFilter { Model = model, PatchRadius = patchRadius, Bandwidth = bandwidth }).ToArray(),
            sample => Assert.InRange(sample, -0.001, 255.001)));
    }

    private static Plain FromFormulas(Plain image, RegionCovarianceFilter filter)
    {
        Plain grey = image.Map((x, y, _, _) => Enumerable.Range(0, image.Channels).Average(c => image[x, y, 0, c]));
        Plain[] features =
        [
            grey,
            grey.Map((x, y, _, _) => Math.Abs(grey[x + 1, y] - grey[x - 1, y])),
            grey.Map((x, y, _, _) => Math.Abs(grey[x, y + 1] - grey[x, y - 1])),
            grey.Map((x, y, _, _) => Math.Abs((2 * grey[x, y]) - grey[x + 1, y] - grey[x - 1, y])),
            grey.Map((x, y, _, _) => Math.Abs((2 * grey[x, y]) - grey[x, y + 1] - grey[x, y - 1])),
        ];
        double[] spans = [.. features.Select(f => f.ToImage().ToArray()).Select((all, i) => (double)all.Max() - (i == 0 ? all.Min() : 0))];
        var patches = new Dictionary<(int, int), Patch>();
        Patch At(int x, int y) => patches.TryGetValue((x, y), out Patch known) ? known : patches[(x, y)] = Patch.Of(
            image.Window(filter.PatchRadius).Select(o => features.Select((f, i) => f[x + o.X, y + o.Y] / spans[i]).Concat(
                filter.Model == RegionCovarianceModel.SigmaPoints ? [(x + o.X) / 512.0, (y + o.Y) / 512.0] : [o.X, o.Y])));

        return image.Map((x, y, _, c) =>
        {
            (double Weight, double Value)[] terms =
            [
                .. image.Window(filter.SearchRadius).Select(o => (
                    Math.Exp(-At(x, y).DistanceTo(At(x + o.X, y + o.Y), filter.Model) / (2 * Math.Pow(filter.Bandwidth.Value, 2))),
                    image[x + o.X, y + o.Y, 0, c])),
            ];
            return terms.Sum(term => term.Weight * term.Value) / terms.Sum(term => term.Weight);
        });
    }

    private sealed record Patch(Vector<double> Mean, Matrix<double> Covariance)
    {
        private readonly Matrix<double> _factor = Covariance.Cholesky().Factor, _inverse = Covariance.Inverse();
        private readonly double _logDeterminant = Math.Log(Covariance.Determinant());

        public static Patch Of(IEnumerable<IEnumerable<double>> pixels)
        {
            Matrix<double> samples = Matrix<double>.Build.DenseOfRows(pixels.Select(pixel => pixel.ToArray()).ToArray());
            Vector<double> mean = samples.ColumnSums() / samples.RowCount;
            Matrix<double> centred = samples.MapIndexed((_, column, value) => value - mean[column], Zeros.Include);
            return new(mean, (centred.TransposeThisAndMultiply(centred) / (samples.RowCount - 1)) + Matrix<double>.Build.DenseDiagonal(7, 0.001));
        }

        public double DistanceTo(Patch other, RegionCovarianceModel model)
        {
            Vector<double> delta = Mean - other.Mean;
            return model switch
            {
                RegionCovarianceModel.SigmaPoints => (delta * delta) + (2 * 14 * Math.Pow((_factor - other._factor).FrobeniusNorm(), 2)),
                RegionCovarianceModel.Mahalanobis => delta * (Covariance + other.Covariance).Solve(delta),
                _ => ((other._inverse * Covariance).Trace() + (delta * other._inverse * delta) - 7 + other._logDeterminant - _logDeterminant) / 2,
            };
        }
    }
}
