using EdgeSmoothing.Noise;
using MathNet.Numerics.Statistics;

namespace EdgeSmoothing.Tests.Core;

public class ResidualNoiseTests
{
    private static readonly Func<Raster, Work, double[]>[] Estimates =
        [ResidualNoise.FromDifferences, ResidualNoise.FromPseudoResiduals];

    [Theory]
    [InlineData(200, 150, 1)]
    [InlineData(40, 40, 20)]
    [InlineData(30000, 1, 1)]
    [InlineData(1, 30000, 1)]
    [InlineData(700, 600, 3)]
    public void Each_channel_gets_its_own_sigma_despite_an_edge(int width, int height, int depth)
    {
        Image noise = Pictures.Draw(width, height, (_, _, _, _) => 0, 3, depth).Noisy(1);
        Image image = Pictures.Draw(
            width, height, (x, y, z, c) => (x + y < 10 ? 50 : 200) + (noise.GetSample(x, y, c, z) * 4 * (c + 1)), 3, depth);
        Assert.All(Estimates, estimate =>
            Assert.All(estimate(image.Pixels, new Work()), (sigma, c) => Assert.Equal(1, sigma / (4 * (c + 1)), 0.05)));
    }

    [Fact]
    public void Sigma_is_in_levels_whatever_the_bit_depth()
    {
        Image bytes = Pictures.Scene(64, 64).Noisy(10), words = bytes.Map(sample => sample * 257, SampleType.UInt16);
        Assert.All(Estimates, estimate =>
            Assert.Equal(estimate(bytes.Pixels, new Work())[1], estimate(words.Pixels, new Work())[1], 0.001));
    }

    [Fact]
    public void Transparent_pixels_are_skipped()
    {
        Image noisy = Pictures.Draw(300, 100, (_, _, _, _) => 100).Noisy(10);
        Image masked = Pictures.Draw(300, 100, (x, y, _, c) => x < 200 ? 0 : c == 0 ? noisy.GetSample(x, y) : 255, channels: 2);
        Raster visible = ImagePart.Split(masked, asVolumes: false)[0].Visible(new Work());
        Assert.All(Estimates, estimate => Assert.Equal(10, estimate(visible, new Work())[0], 0.5));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(20)]
    public void A_constant_image_has_no_noise(int side) => Assert.All(
        Estimates, estimate => Assert.Equal([0], estimate(Pictures.Draw(side, side, (_, _, _, _) => 7).Pixels, new Work())));

    [Fact]
    public void Quantiles_agree_with_MathNet()
    {
        var random = new Random(1);
        Assert.All(Enumerable.Range(1, 60), count =>
        {
            float[] values = [.. Enumerable.Range(0, count).Select(_ => (float)random.Next(-9, 9))];
            Assert.All([0, 0.3, 0.5, 0.9, 1], share => Assert.Equal(
                ArrayStatistics.QuantileCustomInplace([.. values], share, QuantileDefinition.R7),
                EdgeSmoothing.Numerics.Statistics.Quantile([.. values], share),
                1e-5f));
        });
    }
}
