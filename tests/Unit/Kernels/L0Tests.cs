using EdgeSmoothing.Filters.Global;
using MathNet.Numerics.LinearAlgebra;

namespace EdgeSmoothing.Tests.Kernels;

public class L0Tests : FilterContract
{
    private protected override IFilter Default => new L0Filter();

    private protected override IFilter Strong => new L0Filter { Lambda = 0.3 };

    private protected override IEnumerable<IFilter> Idle => [new L0Filter { Lambda = 0 }];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(17)]
    [InlineData(64)]
    [InlineData(251)]
    public void The_cosine_transform_is_right_at_any_height(int height)
    {
        Image picture = Pictures.Scene(70, height, 1).Noisy(20);
        Raster spectrum = Planes.InLevels(picture.Pixels, new Work());
        new ColumnDct(new(height), inverse: false).Apply(spectrum, new Work());
        Image expected = Pictures.Draw(70, height, (x, k, _, _) =>
            Enumerable.Range(0, height).Sum(n => picture.GetSample(x, n) * Math.Cos(Math.PI * k * (n + 0.5) / height)));
        Assert.InRange(new Image(spectrum, picture.Info).MaxDifference(expected), 0, 2e-4 * height);
        new ColumnDct(new(height), inverse: true).Apply(spectrum, new Work());
        Assert.InRange(new Image(spectrum, picture.Info).MaxDifference(picture), 0, 0.001);
    }

    [Theory]
    [InlineData(17, 13, 1, 0.02)]
    [InlineData(11, 19, 3, 0.01)]
    [InlineData(70, 2, 3, 0.05)]
    public void It_matches_its_formula(int width, int height, int channels, double lambda)
    {
        Image noisy = Pictures.Scene(width, height, channels).Noisy(10);
        Assert.InRange(noisy.Through(new L0Filter { Lambda = lambda }).MaxDifference(ByFormula(noisy, lambda)), 0, 0.01);
    }

    [Fact]
    public void Opposite_borders_do_not_meet()
    {
        // Joined, these would make a step of 12 levels, which is too weak to stay, and the ends would be drawn together.
        static double Bands(int place) => place < 20 ? 60 : place < 40 ? 255 : 72;
        Image[] pictures = [Pictures.Draw(101, 67, (x, _, _, _) => Bands(x)), Pictures.Draw(101, 67, (_, y, _, _) => Bands(y))];
        var filter = new L0Filter { Lambda = 0.02 };
        Assert.All(pictures, image => Assert.InRange(image.Through(filter).MaxDifference(image), 0, 0.01));
    }

    /// <summary>The paper's algorithm 1, with ∇ as a matrix that has no rows across the borders.</summary>
    private static Image ByFormula(Image image, double lambda)
    {
        (int width, int area) = (image.Width, image.Width * image.Height);
        Matrix<double> Difference(int step, Func<int, bool> inside) =>
            Matrix<double>.Build.Dense(area, area, (p, q) => !inside(p) ? 0 : q == p + step ? 1 : q == p ? -1 : 0);
        Matrix<double> dx = Difference(1, p => p % width < width - 1), dy = Difference(width, p => p + width < area);
        Matrix<double> laplacian = dx.TransposeThisAndMultiply(dx) + dy.TransposeThisAndMultiply(dy);
        var input = Matrix<double>.Build.Dense(area, image.Channels, (p, c) => image.GetSample(p % width, p / width, c) / 255.0);
        Matrix<double> s = input;
        for (double beta = 2 * lambda; beta < 1e5; beta *= 2)
        {
            Matrix<double> h = dx * s, v = dy * s;
            Vector<double> squares = (h.PointwisePower(2) + v.PointwisePower(2)).RowSums();
            int[] weak = [.. Enumerable.Range(0, area).Where(p => squares[p] <= lambda / beta)];
            h.ClearRows(weak);
            v.ClearRows(weak);
            s = (Matrix<double>.Build.DenseIdentity(area) + (beta * laplacian)).Cholesky()
                .Solve(input + (beta * (dx.TransposeThisAndMultiply(h) + dy.TransposeThisAndMultiply(v))));
        }

        return Pictures.Draw(width, image.Height, (x, y, _, c) => 255 * s[(y * width) + x, c], image.Channels);
    }
}
