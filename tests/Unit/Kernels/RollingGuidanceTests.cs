using EdgeSmoothing.Filters.Local;

namespace EdgeSmoothing.Tests.Kernels;

public class RollingGuidanceTests : FilterContract
{
    private protected override IFilter Default => new RollingGuidanceFilter();

    private protected override IFilter Strong => new RollingGuidanceFilter { Sigma = 20, RangeSigma = 40, Iterations = 2 };

    private protected override IEnumerable<IFilter> Idle =>
        [new RollingGuidanceFilter { Sigma = 0 }, new RollingGuidanceFilter { RangeSigma = 0 }];

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1, 1, 4)]
    [InlineData(3, 1, 3)]
    [InlineData(1, 6, 2)]
    public void It_starts_from_the_Gaussian_and_matches_its_formula(int channels, int depth, int iterations)
    {
        Image noisy = Pictures.Scene(25, 18, channels, depth).Noisy(20);
        Plain expected = Plain.Of(noisy).Blurred(2);
        for (int i = 1; i < iterations; i++)
        {
            expected = PlainJoint.Filter(Plain.Of(noisy), expected, 2, 20, radius: 3);
        }

        Image fast = noisy.Through(new RollingGuidanceFilter { Sigma = 2, RangeSigma = 20, Iterations = iterations });
        Assert.InRange(fast.MaxDifference(expected.ToImage()), 0, 0.005);
    }

    [Fact]
    public void A_small_dot_goes_however_strong_and_a_large_edge_comes_back()
    {
        Image edge = Pictures.Draw(80, 40, (x, _, _, _) => x < 40 ? 50 : 150);
        Image dotted = Pictures.Draw(80, 40, (x, y, _, _) => (x, y) == (15, 20) ? 255 : edge.GetSample(x, y));
        Image result = dotted.Through(new RollingGuidanceFilter { Sigma = 4, RangeSigma = 10, Iterations = 6 });
        Assert.InRange(result.MaxDifference(edge), 0, 4);
    }
}
