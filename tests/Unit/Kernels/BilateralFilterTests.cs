using EdgeSmoothing.Filters.Local;

namespace EdgeSmoothing.Tests.Kernels;

public class BilateralFilterTests : FilterContract
{
    private protected override IFilter Default => new BilateralFilter();

    private protected override IFilter Strong => new BilateralFilter { Sigma = 11, RangeSigma = 40 };

    private protected override IEnumerable<IFilter> Idle =>
        [.. base.Idle, new BilateralFilter { Sigma = 0, RangeSigma = 20 }, new BilateralFilter { Sigma = 2, RangeSigma = 0 }];

    private protected override IEnumerable<IFilter> Variants =>
        [new BilateralFilter { Stages = 1 }, new BilateralFilter { Sigma = 4.5, RangeSigma = 30 }];

    [Theory]
    [InlineData(23, 19, 1, 1, 1.5, 30, 5)]
    [InlineData(270, 70, 1, 1, 1, 10, 1)]
    [InlineData(37, 21, 3, 1, 2, 25, 4)]
    [InlineData(9, 7, 3, 1, 8, 50, 12)]
    [InlineData(11, 9, 1, 19, 1, 30, 2)]
    [InlineData(8, 7, 3, 4, 1, 30, 1)]
    public void It_matches_its_formula(int width, int height, int channels, int depth, double sigma, double range, int radius)
    {
        Image noisy = Pictures.Scene(width, height, channels, depth).Noisy(20);
        Image fast = noisy.Through(new BilateralFilter { Sigma = sigma, RangeSigma = range, Radius = radius });
        Assert.InRange(fast.MaxDifference(PlainStage(Plain.Of(noisy), sigma, range, radius).ToImage()), 0, 0.002);
        Assert.Equal("Exact", fast.History[^1].Parameters["Method"]);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1, 3, 1)]
    [InlineData(3, 1, 1)]
    [InlineData(3, 3, 1)]
    [InlineData(1, 1, 5)]
    public void With_a_guide_it_matches_the_joint_formula(int channels, int guides, int depth)
    {
        Image noisy = Pictures.Scene(27, 15, channels, depth).Noisy(20), guide =
            Pictures.Scene(27, 15, guides, depth).Noisy(5, 2);
        Image fast = noisy.Through(new BilateralFilter { Sigma = 2, RangeSigma = 25, Radius = 3 }, guide: guide);
        Assert.InRange(fast.MaxDifference(PlainJoint.Filter(Plain.Of(noisy), Plain.Of(guide), 2, 25, 3).ToImage()), 0, 0.002);
    }

    [Fact]
    public void Each_stage_of_a_chain_is_twice_as_wide_and_half_as_tolerant()
    {
        Image noisy = Pictures.Scene(30, 24, channels: 1).Noisy(20);
        Plain expected = PlainStage(PlainStage(PlainStage(Plain.Of(noisy), 0.6, 60, 2), 1.2, 30, 4), 2.4, 15, 7);
        Image chain = noisy.Through(new BilateralFilter { Sigma = 0.6, RangeSigma = 60, Stages = 3 });
        Assert.InRange(chain.MaxDifference(expected.ToImage()), 0, 0.002);
    }

    [Theory]
    [InlineData(TestPattern.Scene, 1, 1, 4.5, 10, "Grid")]
    [InlineData(TestPattern.Mosaic, 1, 1, 6, 60, "Grid")]
    [InlineData(TestPattern.Scene, 1, 1, 20, 30, "Grid")]
    [InlineData(TestPattern.Scene, 1, 1, 12, 1, "Sampled")]
    [InlineData(TestPattern.Mosaic, 3, 1, 12, 30, "Sampled")]
    [InlineData(TestPattern.Scene, 1, 8, 3, 40, "Sampled")]
    public void A_large_sigma_is_approximated_within_45_dB_and_says_so(
        TestPattern pattern, int channels, int depth, double sigma, double range, string method)
    {
        Image picture = Pictures.Pattern(pattern, 200, depth > 1 ? 20 : 100, depth);
        Image noisy = (channels == 1 ? picture.Grey() : picture).Noisy(10);
        var filter = new BilateralFilter { Sigma = sigma, RangeSigma = range };
        var notes = new List<WorkMessage>();
        Image fast = FilterRunner.Run(filter, noisy, "Filter", new Work(listener: notes.Add));
        Assert.InRange(fast.Psnr(noisy.Through(filter with { Radius = GaussianKernel.RadiusOf(sigma) })), 45, 120);
        Assert.Equal(method, fast.History[^1].Parameters["Method"]);
        Assert.Single(notes, note => note.Text.Contains("approximated"));
    }

    [Fact]
    public void An_edge_in_one_channel_stops_the_smoothing_of_all()
    {
        Image edge = Pictures.Draw(40, 8, (x, _, _, c) => x < 20 ? 60 : c == 0 ? 220 : 66, channels: 3);
        Assert.InRange(edge.Through(new BilateralFilter { Sigma = 3, RangeSigma = 15 }).MaxDifference(edge), 0, 0.001);
    }

    private static Plain PlainStage(Plain f, double sigma, double range, int radius)
    {
        var window = f.Window(radius);
        return f.Map((x, y, z, c) =>
        {
            double sum = 0, total = 0;
            foreach ((int i, int j, int k) in window)
            {
                double distance =
                    Enumerable.Range(0, f.Channels).Average(n => Math.Pow(f[x + i, y + j, z + k, n] - f[x, y, z, n], 2));
                double weight =
                    Math.Exp(-((i * i) + (j * j) + (k * k)) / (2 * sigma * sigma)) * Math.Exp(-distance / (2 * range * range));
                (sum, total) = (sum + (weight * f[x + i, y + j, z + k, c]), total + weight);
            }

            return sum / total;
        });
    }
}
