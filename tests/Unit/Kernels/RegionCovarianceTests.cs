using EdgeSmoothing.Filters.NonLocal;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace EdgeSmoothing.Tests.Kernels;

public class RegionCovarianceTests : FilterContract
{
    private protected override IFilter Default => new RegionCovarianceFilter();

    private protected override IFilter Strong =>
        new RegionCovarianceFilter { PatchRadius = 9, SearchRadius = 17, Bandwidth = 3 };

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
    public void It_matches_the_formulas(
        RegionCovarianceModel model, int channels, int width, int height, int patch, int search, double bandwidth)
    {
        Image image = Pictures.Scene(width, height, channels).Noisy(12);
        var filter =
            new RegionCovarianceFilter { Model = model, PatchRadius = patch, SearchRadius = search, Bandwidth = bandwidth };
        Image expected = FromFormulas(Plain.Of(image), filter).ToImage();
        Assert.InRange(expected.Rmse(image), 2, 100);
        Assert.InRange(image.Through(filter).MaxDifference(expected), 0, 0.01);
    }

    [Fact]
    public void Striped_discs_keep_their_recorded_scores() => Assert.All(Stripes.Checks, check =>
    {
        Image disc = check.Shaded ? Stripes.ShadedDisc : Stripes.FlatDisc;
        var filter =
            new RegionCovarianceFilter { Model = check.Model, PatchRadius = check.PatchRadius, Bandwidth = check.Bandwidth };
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
            shapes.Through(
                new RegionCovarianceFilter { Model = model, PatchRadius = patchRadius, Bandwidth = bandwidth }).ToArray(),
            sample => Assert.InRange(sample, -0.001, 255.001)));
    }

    [Fact]
    public void An_edge_between_colours_of_equal_brightness_stays_while_its_texture_goes()
    {
        Image halves = Pictures.Draw(60, 24, (x, _, _, c) => c == 1 ? 100 : (c == 0) == (x < 30) ? 180 : 60, channels: 3);
        Image striped = Pictures.Draw(60, 24, (x, y, _, c) => halves.GetSample(x, y, c) + (y % 2 * 40) - 20, channels: 3);
        Assert.All(Enum.GetValues<RegionCovarianceModel>(), model =>
        {
            Image result = striped.Through(new RegionCovarianceFilter { Model = model });
            Assert.Equal(180, result.GetSample(26, 12), 6.0);
            Assert.Equal(60, result.GetSample(33, 12), 6.0);
        });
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
        double[] spans =
            [.. features.Select(f => f.ToImage().ToArray()).Select((all, i) => (double)all.Max() - (i == 0 ? all.Min() : 0))];
        var patches = new Dictionary<(int, int), Patch>();
        Patch At(int x, int y) => patches.TryGetValue((x, y), out Patch known) ? known : patches[(x, y)] = Patch.Of(
            image.Window(filter.PatchRadius).Select(o => features.Select((f, i) => f[x + o.X, y + o.Y] / spans[i]).Concat(
                filter.Model == RegionCovarianceModel.SigmaPoints ? [(x + o.X) / 512.0, (y + o.Y) / 512.0] : [o.X, o.Y])));

        Func<int, int, int, int, double> chromaDistance = ChromaDistance(image, filter, spans[0]);
        double Distance(int x, int y, int qx, int qy) =>
            At(x, y).DistanceTo(At(qx, qy), filter.Model) + chromaDistance(x, y, qx, qy);

        return image.Map((x, y, _, c) =>
        {
            (double Weight, double Value)[] terms =
            [
                .. image.Window(filter.SearchRadius).Select(o => (
                    Math.Exp(-Distance(x, y, x + o.X, y + o.Y) / (2 * Math.Pow(filter.Bandwidth.Value, 2))),
                    image[x + o.X, y + o.Y, 0, c])),
            ];
            return terms.Sum(term => term.Weight * term.Value) / terms.Sum(term => term.Weight);
        });
    }

    private static Func<int, int, int, int, double> ChromaDistance(
        Plain image, RegionCovarianceFilter filter, double intensitySpan)
    {
        if (image.Channels == 1)
        {
            return (_, _, _, _) => 0;
        }

        Plain[] chroma =
        [
            image.Map((x, y, _, _) => (image[x, y, 0, 0] - image[x, y, 0, 2]) / Math.Sqrt(6)),
            image.Map((x, y, _, _) => (image[x, y, 0, 0] - (2 * image[x, y, 0, 1]) + image[x, y, 0, 2]) / Math.Sqrt(18)),
        ];
        double span =
            chroma.Select(c => c.ToImage().ToArray()).Select(all => (double)all.Max() - all.Min()).Append(intensitySpan).Max();
        double share =
            filter.Model switch { RegionCovarianceModel.SigmaPoints => 0.49, RegionCovarianceModel.Mahalanobis => 1, _ => 4 };
        var known = new Dictionary<(int, int), (double Mean, double Variance)[]>();
        (double Mean, double Variance)[] At(int x, int y) =>
            known.TryGetValue((x, y), out var moments) ? moments : known[(x, y)] =
            [.. chroma.Select(c => image.Window(filter.PatchRadius).Select(o => c[x + o.X, y + o.Y] / span).MeanVariance())];
        return (x, y, qx, qy) => share * At(x, y).Zip(At(qx, qy), (p, q) => Math.Pow(p.Mean - q.Mean, 2)).Sum()
            / (At(x, y).Concat(At(qx, qy)).Sum(moments => moments.Variance) + 0.002);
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
            return new(mean, (centred.TransposeThisAndMultiply(centred) / (samples.RowCount - 1))
                + Matrix<double>.Build.DenseDiagonal(7, 0.001));
        }

        public double DistanceTo(Patch other, RegionCovarianceModel model)
        {
            Vector<double> delta = Mean - other.Mean;
            return model switch
            {
                RegionCovarianceModel.SigmaPoints =>
                    (delta * delta) + (2 * 14 * Math.Pow((_factor - other._factor).FrobeniusNorm(), 2)),
                RegionCovarianceModel.Mahalanobis => delta * (Covariance + other.Covariance).Solve(delta),
                _ => ((other._inverse * Covariance).Trace() + (delta * other._inverse * delta) - 7
                    + other._logDeterminant - _logDeterminant) / 2,
            };
        }
    }
}
