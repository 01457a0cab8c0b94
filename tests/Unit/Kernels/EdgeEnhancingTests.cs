using EdgeSmoothing.Filters.Diffusion;

namespace EdgeSmoothing.Tests.Kernels;

public class EdgeEnhancingTests : FilterContract
{
    private static readonly EdgeEnhancingFilter Classic = new() { Contrast = 5, Sigma = 1.5, Time = 10 };

    private protected override IFilter Default => new EdgeEnhancingFilter();

    private protected override IFilter Strong => Classic;

    private protected override IEnumerable<IFilter> Idle => [.. base.Idle, new EdgeEnhancingFilter { Time = 0 }];

    private protected override IEnumerable<IFilter> Variants => [new EdgeEnhancingFilter { Sigma = 0, TimeStep = 0.5 }];

    [Theory]
    [InlineData(460, 5, 1, 1, 5)]
    [InlineData(9, 100, 3, 0.6, 6)]
    [InlineData(23, 19, 1, 0, 2)]
    public void It_matches_its_formula(int width, int height, int channels, double sigma, int steps)
    {
        Image noisy = Pictures.Scene(width, height, channels).Noisy(20);
        var filter = new EdgeEnhancingFilter { Contrast = 7, Sigma = sigma, Time = 0.25 * steps, TimeStep = 0.25 };
        Plain expected = Enumerable.Range(0, steps).Aggregate(Plain.Of(noisy), (u, _) => PlainStep(u, filter));
        Assert.InRange(noisy.Through(filter).MaxDifference(expected.ToImage()), 0, 0.01);
    }

    [Fact]
    public void It_gives_the_known_results_on_the_disc()
    {
        Assert.Equal(35.4, CheckImages.Disc.Plus(20).Through(Classic).Psnr(CheckImages.Disc), 0.06);
        float[] clean = CheckImages.Disc.Through(Classic).ToArray();
        Assert.Equal(73.5, clean.Min(), 0.06);
        Assert.Equal(176.8, clean.Max(), 0.06);
    }

    [Fact]
    public void At_the_longest_step_the_mean_is_kept_and_the_variance_falls()
    {
        Image image = CheckImages.Disc.Plus(20);
        double mean = image.MeanSample();
        Image flat = image.Map(_ => mean);
        for (int step = 0; step < 30; step++)
        {
            Image next = image.Through(Classic with { Time = 0.5, TimeStep = 0.5 });
            Assert.Equal(mean, next.MeanSample(), 1e-5);
            Assert.True(next.Rmse(flat) < image.Rmse(flat));
            image = next;
        }
    }

    [Fact]
    public void Overshoot_at_the_largest_floats_stays_finite()
    {
        Image extreme = CheckImages.Disc.Map(sample => sample > 100 ? float.MaxValue : float.MinValue, SampleType.Float32);
        Assert.True(extreme.Through(Classic).ToArray().All(float.IsFinite));
    }

    private static Plain PlainStep(Plain u, EdgeEnhancingFilter filter)
    {
        Plain s = u.Blurred(filter.Sigma.Value);
        (double A, double B, double C) Tensor(int x, int y)
        {
            (double X, double Y)[] gradients =
            [
                .. Enumerable.Range(0, u.Channels).Select(c => (
                    (s[x + 1, y, 0, c] - s[x, y, 0, c] + (s[x + 1, y + 1, 0, c] - s[x, y + 1, 0, c])) / 2,
                    (s[x, y + 1, 0, c] - s[x, y, 0, c] + (s[x + 1, y + 1, 0, c] - s[x + 1, y, 0, c])) / 2)),
            ];
            double xx = gradients.Average(d => d.X * d.X), xy = gradients.Average(d => d.X * d.Y);
            double yy = gradients.Average(d => d.Y * d.Y);
            (double ny, double nx) = Math.SinCos(Math.Atan2(2 * xy, xx - yy) / 2);
            double largest = (xx * nx * nx) + (2 * xy * nx * ny) + (yy * ny * ny);
            double g = 1 - Math.Exp(-3.31488 / Math.Pow(largest / Math.Pow(filter.Contrast.Value, 2), 4));
            return (1 + ((g - 1) * nx * nx), (g - 1) * nx * ny, 1 + ((g - 1) * ny * ny));
        }

        // A pixel lies in four cells, and in each it is linked to the three other corners.
        (int X, int Y)[] corners = [(-1, -1), (1, -1), (-1, 1), (1, 1)];
        return u.Map((x, y, _, channel) => u[x, y, 0, channel] + (filter.TimeStep.Value * corners.Sum(far =>
        {
            (double a, double b, double c) = Tensor(Math.Min(x, x + far.X), Math.Min(y, y + far.Y));
            double z = (0.4 * (a + c)) + (0.2 * Math.Abs(b));
            double Towards(int i, int j) => u[x + i, y + j, 0, channel] - u[x, y, 0, channel];
            double straight = ((a - z) * Towards(far.X, 0)) + ((c - z) * Towards(0, far.Y));
            return (straight + ((z + (far.X * far.Y * b)) * Towards(far.X, far.Y))) / 2;
        })));
    }
}
