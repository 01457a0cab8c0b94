using EdgeSmoothing.Filters.Diffusion;

namespace EdgeSmoothing.Tests.Kernels;

public class PeronaMalikTests : FilterContract
{
    private protected override IFilter Default => new PeronaMalikFilter();

    private protected override IFilter Strong => new PeronaMalikFilter { Contrast = 20, Time = 5, Sigma = 1.5 };

    private protected override IEnumerable<IFilter> Idle => [.. base.Idle, new PeronaMalikFilter { Time = 0 }];

    private protected override IEnumerable<IFilter> Variants =>
        [new PeronaMalikFilter { Sigma = 0, Diffusivity = Diffusivity.Exponential }];

    [Theory]
    [InlineData(460, 6, 1, 1, 0, Diffusivity.Rational, 9)]
    [InlineData(12, 100, 3, 1, 0.6, Diffusivity.Rational, 7)]
    [InlineData(23, 19, 3, 1, 0, Diffusivity.Exponential, 4)]
    [InlineData(7, 5, 1, 1, 5, Diffusivity.Exponential, 2)]
    [InlineData(9, 7, 1, 27, 0.6, Diffusivity.Rational, 3)]
    [InlineData(6, 5, 3, 4, 0, Diffusivity.Exponential, 3)]
    public void It_matches_its_formula(
        int width, int height, int channels, int depth, double sigma, Diffusivity diffusivity, int steps)
    {
        const double Tau = 0.15;
        Image noisy = Pictures.Scene(width, height, channels, depth).Noisy(20);
        var filter = new PeronaMalikFilter
        {
            Contrast = 14,
            Time = Tau * steps,
            TimeStep = Tau,
            Sigma = sigma,
            Diffusivity = diffusivity,
        };
        Plain expected = Enumerable.Range(0, steps).Aggregate(Plain.Of(noisy), (u, _) => PlainStep(u, filter));
        Assert.InRange(noisy.Through(filter).MaxDifference(expected.ToImage()), 0, 0.005);
    }

    [Theory]
    [InlineData(1, 0, Diffusivity.Rational)]
    [InlineData(1, 1, Diffusivity.Exponential)]
    [InlineData(9, 0.6, Diffusivity.Rational)]
    public void The_mean_is_kept_and_no_new_extremes_appear(int depth, double sigma, Diffusivity diffusivity)
    {
        Image image = Pictures.Scene(70, 50, 1, depth).Noisy(20);
        var filter = new PeronaMalikFilter { Contrast = 30, Time = 1, Sigma = sigma, Diffusivity = diffusivity };
        for (int round = 0; round < 10; round++)
        {
            Image next = image.Through(filter);
            Assert.Equal(image.MeanSample(), next.MeanSample(), 1e-5);
            Assert.True(next.ToArray().Min() >= image.ToArray().Min() && next.ToArray().Max() <= image.ToArray().Max());
            image = next;
        }
    }

    [Fact]
    public void A_step_that_is_unstable_in_a_volume_is_refused_with_the_limit()
    {
        Image volume = Pictures.Scene(8, 8, 1, depth: 4);
        var filter = new PeronaMalikFilter { Contrast = 5, Time = 1, TimeStep = 0.2 };
        Assert.Contains("limit is 0.166667", Assert.Throws<ImageException>(() => volume.Through(filter)).Message);
        Assert.Equal(1.0 / 6, volume.Through(filter with { TimeStep = 0.166667 }).History[^1].Parameters["TimeStep"]);
    }

    private static Plain PlainStep(Plain u, PeronaMalikFilter filter)
    {
        Plain s = u.Blurred(filter.Sigma.Value);
        (int X, int Y, int Z)[] neighbours = [.. u.Window(1).Where(o => Math.Abs(o.X) + Math.Abs(o.Y) + Math.Abs(o.Z) == 1)];
        Plain g = u.Map((x, y, z, _) =>
        {
            // Each axis comes up twice among the neighbours.
            double square = Enumerable.Range(0, u.Channels).Average(c =>
                neighbours.Sum(o => Math.Pow((s[x + o.X, y + o.Y, z + o.Z, c] - s[x - o.X, y - o.Y, z - o.Z, c]) / 2, 2)) / 2);
            double ratio = square / Math.Pow(filter.Contrast.Value, 2);
            return filter.Diffusivity == Diffusivity.Rational ? 1 / (1 + ratio) : Math.Exp(-ratio);
        });
        return u.Map((x, y, z, c) => u[x, y, z, c] + (filter.TimeStep.Value * neighbours.Sum(o =>
            (g[x, y, z] + g[x + o.X, y + o.Y, z + o.Z]) / 2 * (u[x + o.X, y + o.Y, z + o.Z, c] - u[x, y, z, c]))));
    }
}
