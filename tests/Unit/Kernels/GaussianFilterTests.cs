using EdgeSmoothing.Filters.Local;

namespace EdgeSmoothing.Tests.Kernels;

public class GaussianFilterTests : FilterContract
{
    private protected override IFilter Default => new GaussianFilter();

    private protected override IFilter Strong => new GaussianFilter { Sigma = 4 };

    private protected override IEnumerable<IFilter> Idle => [.. base.Idle, new GaussianFilter { Sigma = 0 }];

    private protected override IEnumerable<IFilter> Variants => [new GaussianFilter { Sigma = 17 }];

    [Theory]
    [InlineData(23, 19, 1, 1, 0.5)]
    [InlineData(530, 135, 1, 1, 1.5)]
    [InlineData(70, 21, 3, 1, 3)]
    [InlineData(135, 30, 1, 1, 20)]
    [InlineData(20, 50, 1, 27, 1)]
    [InlineData(19, 11, 3, 9, 2.5)]
    public void It_matches_its_formula(int width, int height, int channels, int depth, double sigma)
    {
        Image noisy = Pictures.Scene(width, height, channels, depth).Noisy(20);
        Image expected = Plain.Of(noisy).Blurred(sigma).ToImage();
        Assert.InRange(noisy.Through(new GaussianFilter { Sigma = sigma }).MaxDifference(expected), 0, 0.001);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(40)]
    public void The_default_sigma_is_as_good_as_the_best_one(double noise)
    {
        Image clean = Pictures.Scene(200, 160, channels: 1), noisy = clean.Noisy(noise);
        double best =
            Enumerable.Range(3, 25).Max(tenths => noisy.Through(new GaussianFilter { Sigma = tenths / 10.0 }).Psnr(clean));
        Assert.Equal(best, noisy.Through(Default).Psnr(clean), 0.2);
    }
}
