using EdgeSmoothing.Filters.Diffusion;
using EdgeSmoothing.Filters.Local;

namespace EdgeSmoothing.Tests.Kernels;

public class LinearDiffusionTests : FilterContract
{
    private protected override IFilter Default => new LinearDiffusionFilter();

    private protected override IFilter Strong => new LinearDiffusionFilter { Time = 6 };

    private protected override IEnumerable<IFilter> Idle => [.. base.Idle, new LinearDiffusionFilter { Time = 0 }];

    [Theory]
    [InlineData(460, 9, 1, 1, 0.25, 31)]
    [InlineData(9, 100, 3, 1, 0.1, 16)]
    [InlineData(9, 8, 1, 27, 0.15, 7)]
    public void It_matches_its_formula(int width, int height, int channels, int depth, double tau, int steps)
    {
        Image noisy = Pictures.Scene(width, height, channels, depth).Noisy(20);
        Plain Step(Plain u) => u.Map((x, y, z, c) => u[x, y, z, c] + (tau * (
            u[x - 1, y, z, c] + u[x + 1, y, z, c] + u[x, y - 1, z, c] + u[x, y + 1, z, c] + u[x, y, z - 1, c] + u[x, y, z + 1, c]
            - (6 * u[x, y, z, c]))));
        Plain expected = Enumerable.Range(0, steps).Aggregate(Plain.Of(noisy), (u, _) => Step(u));
        Image fast = noisy.Through(new LinearDiffusionFilter { Time = tau * steps, TimeStep = tau });
        Assert.InRange(fast.MaxDifference(expected.ToImage()), 0, 0.001);
    }

    [Theory]
    [InlineData(1.3, 1)]
    [InlineData(12, 1)]
    [InlineData(3, 20)]
    public void It_agrees_with_a_Gaussian_of_sigma_root_2T(double time, int depth)
    {
        Image noisy = Pictures.Scene(80, 64, 1, depth).Noisy(20);
        Image blurred = noisy.Through(new GaussianFilter { Sigma = Math.Sqrt(2 * time) });
        Assert.InRange(noisy.Through(new LinearDiffusionFilter { Time = time }).Rmse(blurred), 0, 0.2);
    }
}
