using EdgeSmoothing.Filters.Variational;

namespace EdgeSmoothing.Tests.Kernels;

public class TotalVariationTests : FilterContract
{
    private protected override IFilter Default => new TotalVariationFilter();

    private protected override IFilter Strong => new TotalVariationFilter { Weight = 60 };

    private protected override IEnumerable<IFilter> Idle =>
        [.. base.Idle, new TotalVariationFilter { Weight = 0 }, new TotalVariationFilter { Time = 0 }];

    private protected override IEnumerable<IFilter> Variants => [new TotalVariationFilter { Time = 8 }];

    [Theory]
    [InlineData(33, 20, 1, 1, 19)]
    [InlineData(16, 16, 1, 1, 70)]
    [InlineData(17, 12, 3, 1, 12)]
    [InlineData(9, 8, 1, 7, 10)]
    [InlineData(5, 4, 3, 3, 10)]
    public void It_comes_within_its_tolerance_of_the_exact_minimiser(
        int width, int height, int channels, int depth, double weight)
    {
        Image noisy = Pictures.Scene(width, height, channels, depth).Noisy(20), exact = PlainMinimiser(noisy, weight);
        Assert.InRange(noisy.Through(new TotalVariationFilter { Weight = weight }).Rmse(exact), 0, 0.3);
        Assert.InRange(noisy.Through(new TotalVariationFilter { Weight = weight, Tolerance = 0.02 }).Rmse(exact), 0, 0.02);
    }

    [Theory]
    [InlineData(200, null)]
    [InlineData(null, 200.0)]
    public void Each_side_of_a_step_moves_by_the_weight_over_its_width(int? weight, double? time)
    {
        Image step = Pictures.Draw(60, 9, (x, _, _, _) => x < 20 ? 50 : 200);
        Image moved = Pictures.Draw(60, 9, (x, _, _, _) => x < 20 ? 60 : 195);
        Assert.InRange(step.Through(new TotalVariationFilter { Weight = weight, Time = time }).Rmse(moved), 0, 0.3);
    }

    [Fact]
    public void The_flow_is_a_chain_of_minimisers_and_keeps_the_mean()
    {
        Image noisy = Pictures.Scene(16, 12, channels: 1).Noisy(20);
        Image flow = noisy.Through(new TotalVariationFilter { Time = 20 });
        const int Steps = TotalVariationFilter.FlowSteps;
        Image chain = Enumerable.Range(0, Steps).Aggregate(noisy, (image, _) => PlainMinimiser(image, 20.0 / Steps));
        Assert.InRange(flow.Rmse(chain), 0, 0.3);
        Assert.Equal(noisy.MeanSample(), flow.MeanSample(), 1e-4);
    }

    [Fact]
    public void Faint_noise_on_a_bright_image_converges_and_an_impossible_tolerance_warns()
    {
        Image flat = Pictures.Draw(64, 64, (_, _, _, _) => 60000, type: SampleType.UInt16);
        var messages = new List<WorkMessage>();
        Image Run(IFilter filter, Image image) => FilterRunner.Run(filter, image, "Filter", new Work(listener: messages.Add));
        Assert.InRange(Run(Default, flat.Noisy(0.004)).MaxDifference(flat), 0, 1.5);
        Assert.DoesNotContain(messages, message => message.IsWarning);

        Run(new TotalVariationFilter { Weight = 50, Tolerance = 1e-6 }, Pictures.Scene(20, 20).Noisy(20));
        Assert.Single(messages, message => message.IsWarning);
    }

    /// <summary>
    /// Another algorithm than the filter's: Beck and Teboulle's accelerated projection on the dual, run for long.
    /// </summary>
    private static Image PlainMinimiser(Image image, double weight)
    {
        double[] f = [.. image.ToArray()], u = [.. f];
        int area = image.Width * image.Height, channels = image.Channels;
        (int Stride, int Length)[] axes = [(1, image.Width), (image.Width, image.Height), (area * channels, image.Depth)];
        int[] next =
            [.. axes.SelectMany(
                axis => f.Select((_, i) => i / axis.Stride % axis.Length < axis.Length - 1 ? i + axis.Stride : i))];
        int[] pixel = [.. next.Select((_, link) => (link % f.Length / (area * channels) * area) + (link % area))];
        double[] q = new double[next.Length], ahead = new double[next.Length], squares = new double[area * image.Depth];
        for (int k = 1; k <= 2500; k++)
        {
            Array.Clear(squares);
            for (int link = 0; link < next.Length; link++)
            {
                ahead[link] += (u[next[link]] - u[link % f.Length]) / 12;
                squares[pixel[link]] += ahead[link] * ahead[link] / channels;
            }

            f.CopyTo(u, 0);
            for (int link = 0; link < next.Length; link++)
            {
                double projected = ahead[link] / Math.Max(1, Math.Sqrt(squares[pixel[link]]) / weight);
                (ahead[link], q[link]) = (projected + ((k - 1.0) / (k + 3) * (projected - q[link])), projected);
                u[link % f.Length] += ahead[link];
                u[next[link]] -= ahead[link];
            }
        }

        float[] samples = [.. u.Select(sample => (float)sample)];
        return Image.FromArray(samples, image.Width, image.Height, channels, image.Depth, SampleType.UInt8, true);
    }
}
