using EdgeSmoothing.Filters.Adaptive;

namespace EdgeSmoothing.Tests.Kernels;

public class AdaptiveGaussianTests : FilterContract
{
    private protected override IFilter Default => new AdaptiveGaussianFilter();

    private protected override IFilter Strong => new AdaptiveGaussianFilter { Penalty = 3000, MinSigma = 1, MaxSigma = 12 };

    private protected override IEnumerable<IFilter> Idle => [.. base.Idle, new AdaptiveGaussianFilter { Penalty = 0 }];

    private protected override IEnumerable<IFilter> Variants => [new AdaptiveGaussianFilter { MinSigma = 1.3, MaxSigma = 1.3 }];

    [Theory]
    [InlineData(270, 100, 1, 1, 3)]
    [InlineData(32, 21, 3, 1, 17)]
    [InlineData(12, 9, 1, 35, 5)]
    public void It_matches_its_formula(int width, int height, int channels, int depth, int scales)
    {
        Image noisy = Pictures.Scene(width, height, channels, depth).Noisy(15);
        double[] sigmas = [.. Enumerable.Range(0, scales).Select(i => 0.5 * Math.Pow(2, i / 4.0))];
        Plain f = PlainUnits.To(noisy, 1);
        Plain[] blurs = [.. sigmas.Select(f.Blurred)];
        var window = f.Window(2);
        Plain[] lengths = [.. blurs.Zip(sigmas, (blur, sigma) =>
        {
            Plain squares = f.Map((x, y, z, _) => PlainUnits.Pool(f, c => blur[x, y, z, c] - f[x, y, z, c]));
            return f.Map((x, y, z, _) => (100 / (sigma * sigma)) + window.Average(o => squares[x + o.X, y + o.Y, z + o.Z]));
        })];
        Plain best = f.Map((x, y, z, _) => Enumerable.Range(0, scales).MinBy(i => lengths[i][x, y, z]));

        Image result =
            noisy.Through(new AdaptiveGaussianFilter { Penalty = 100, MinSigma = 0.5, MaxSigma = sigmas[^1] }, maps: true);
        PlainUnits.AssertClose(PlainUnits.From(f.Map((x, y, z, c) => blurs[(int)best[x, y, z]][x, y, z, c]), 1), result);
        Image scale = Pictures.Draw(width, height, (x, y, z, _) => sigmas[(int)best[x, y, z]], depth: depth);
        PlainUnits.AssertClose(scale, result.Maps["Scale"]);
    }

    [Fact]
    public void The_penalty_is_half_the_noise_variance_and_the_scale_falls_at_an_edge()
    {
        Image noisy = Pictures.Draw(128, 64, (x, _, _, _) => x < 64 ? 60 : 190).Noisy(10);
        Image result = noisy.Through(new AdaptiveGaussianFilter { NoiseSigma = 10 }, maps: true);
        double Scale(int x) => Enumerable.Range(0, 64).Average(y => result.Maps["Scale"].GetSample(x, y));
        Assert.Equal(50, (double)result.History[^1].Parameters["Penalty"], 1e-9);
        Assert.InRange(Scale(63), 0.25, 0.6);
        Assert.InRange(Scale(20), 3, 8);
    }
}
