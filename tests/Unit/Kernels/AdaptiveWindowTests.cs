using EdgeSmoothing.Filters.Adaptive;

namespace EdgeSmoothing.Tests.Kernels;

public class AdaptiveWindowTests : FilterContract
{
    private static readonly AdaptiveWindowFilter Paper = new() { Lambda = 3, Threshold = 8 };

    private protected override IFilter Default => new AdaptiveWindowFilter();

    private protected override IFilter Strong => new AdaptiveWindowFilter { NoiseSigma = 40, MaxRadius = 7, Tolerance = 0 };

    private protected override IEnumerable<IFilter> Variants =>
    [
        new AdaptiveWindowFilter { Kernel = AdaptiveWindowKernel.Cauchy },
        new AdaptiveWindowFilter { NoiseModel = AdaptiveNoiseModel.Local, MaxRadius = 3 },
    ];

    [Theory]
    [InlineData(AdaptiveWindowKernel.Huber, 37, 21, 1, 1, 6)]
    [InlineData(AdaptiveWindowKernel.Cauchy, 270, 70, 1, 1, 2)]
    [InlineData(AdaptiveWindowKernel.Huber, 19, 17, 3, 1, 3)]
    [InlineData(AdaptiveWindowKernel.Cauchy, 19, 17, 3, 1, 3)]
    [InlineData(AdaptiveWindowKernel.Huber, 9, 8, 1, 18, 2)]
    public void It_matches_its_formula(AdaptiveWindowKernel kernel, int width, int height, int channels, int depth, int radius)
    {
        Image noisy = Pictures.Scene(width, height, channels, depth).Noisy(12);
        AdaptiveWindowFilter filter = Paper with { NoiseSigma = 12, Kernel = kernel, MaxRadius = radius, Tolerance = 0 };
        PlainUnits.AssertClose(PlainUnits.From(PlainSteps(PlainUnits.To(noisy, 12), filter)[^1], 12), noisy.Through(filter));
    }

    [Fact]
    public void It_stops_at_the_first_step_whose_I_divergence_is_under_the_tolerance()
    {
        Image noisy = Pictures.Pattern(TestPattern.Discs, 40, 40).Noisy(10);
        AdaptiveWindowFilter filter = Paper with { NoiseSigma = 10, MaxRadius = 8, Tolerance = 0.01 };
        double zero = (2 * noisy.ToArray().Min()) - noisy.ToArray().Max();
        double[] Positive(Plain units) => [.. units.ToImage().ToArray().Select(v => (10 * v) - zero)];
        double[][] steps = [.. PlainSteps(PlainUnits.To(noisy, 10), filter).Select(Positive)];
        double[] divergences =
            [.. steps.Zip(steps[1..], (u, next) => u.Zip(next, (a, b) => (a * Math.Log(a / b)) - a + b).Sum())];
        int expected = 1 + Array.FindIndex(divergences, divergence => divergence < 0.01 * divergences[0]);
        Assert.InRange(expected, 2, 7);
        Assert.Equal(expected, noisy.Through(filter).History[^1].Parameters["Iterations"]);
    }

    [Fact]
    public void The_discs_reach_41_dB_within_the_input_range_and_the_maps_show_their_edges()
    {
        Image clean = Pictures.Pattern(TestPattern.Discs, 256, 256), noisy = clean.Noisy(10);
        Image result = noisy.Through(Default, maps: true);
        Assert.InRange(result.Psnr(clean), 41, 50);
        Assert.InRange(result.ToArray().Min(), noisy.ToArray().Min(), 255);
        Assert.InRange(result.ToArray().Max(), 0, noisy.ToArray().Max());
        Assert.Equal(noisy.ToArray().Average(), result.ToArray().Average(), 0.3);

        double Column(string map, int x) => Enumerable.Range(120, 16).Average(y => result.Maps[map].GetSample(x, y));
        Assert.True(Column("WindowSize", 96) < Column("WindowSize", 128));
        Assert.True(Column("Variance", 96) > Column("Variance", 128));
        Assert.True(Column("Discontinuities", 96) < 0.8 * Column("Discontinuities", 128));
        Assert.Equal(10, Column("LocalNoise", 96), 0.5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(12)]
    public void The_local_model_follows_noise_that_differs_between_the_halves(int depth)
    {
        Image noise = Pictures.Draw(128, 64, (_, _, _, _) => 0, depth: depth).Noisy(1);
        Image noisy =
            Pictures.Draw(128, 64, (x, y, z, _) => 100 + (noise.GetSample(x, y, 0, z) * (x < 64 ? 2 : 20)), depth: depth);
        var filter = new AdaptiveWindowFilter { NoiseSigma = 4, NoiseModel = AdaptiveNoiseModel.Local, MaxRadius = 2 };
        Image map = noisy.Through(filter, maps: true).Maps["LocalNoise"];
        Assert.Equal(4, map.GetSample(21, 30, 0, depth / 2), 0.001);
        Assert.Equal(20, map.GetSample(101, 30, 0, depth / 2), 2.5);
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(1, 0)]
    [InlineData(8, 3)]
    public void The_decomposition_keeps_texture_in_the_denoised_image_and_out_of_the_cartoon(int depth, double sigma)
    {
        Image shapes = Pictures.Draw(96, 48, (x, _, _, _) => x < 48 ? 60 : 190, depth: depth);
        Image textured = Pictures.Draw(96, 48, (x, y, _, _) => x < 48 ? 60 : (x + y) % 2 == 0 ? 215 : 165, depth: depth);
        var filter = new AdaptiveWindowFilter { NoiseSigma = sigma };
        Raster denoised = textured.Noisy(sigma).Through(filter).Pixels;
        Raster cartoon = textured.Noisy(sigma).Through(filter with { NoiseModel = AdaptiveNoiseModel.Local }).Pixels;
        Assert.InRange(new Image(denoised, shapes.Info).Rmse(textured), 0, 6);
        Assert.InRange(new Image(cartoon, shapes.Info).Rmse(shapes), 0, 9);
    }

    /// <summary>The estimates after 0, 1, 2… steps, with rule (6) checked against every earlier estimate.</summary>
    private static List<Plain> PlainSteps(Plain samples, AdaptiveWindowFilter filter)
    {
        List<Plain> estimates = [samples], variances = [samples.Map((_, _, _, _) => 1)];
        Plain growing = variances[0];
        for (int k = 1; k <= filter.MaxRadius; k++)
        {
            (Plain u, Plain v, var window) = (estimates[^1], variances[^1], samples.Window(k));
            double Sum(int x, int y, int z, Func<double, int, int, int, double> term) => window.Sum(o =>
            {
                double d2 = PlainUnits.Pool(u, c => u[x, y, z, c] - u[x + o.X, y + o.Y, z + o.Z, c]);
                double ratio = Math.Sqrt(d2 / v[x, y, z]) / filter.Lambda.Value;
                double g =
                    filter.Kernel == AdaptiveWindowKernel.Huber ? Math.Min(1, 1 / ratio) : Math.Pow(1 + (ratio * ratio), -2);
                return term(g, x + o.X, y + o.Y, z + o.Z);
            });
            Plain total = u.Map((x, y, z, _) => Sum(x, y, z, (g, _, _, _) => g));
            Plain next = u.Map((x, y, z, c) => Sum(x, y, z, (g, i, j, l) => g * samples[i, j, l, c]) / total[x, y, z]);
            bool Agrees(int x, int y, int z) => estimates.Zip(variances).All(old => Enumerable.Range(0, u.Channels)
                .All(c => Math.Pow(next[x, y, z, c] - old.First[x, y, z, c], 2) <= filter.Threshold * old.Second[x, y, z]));
            growing = growing.Map((x, y, z, _) => Agrees(x, y, z) ? growing[x, y, z] : 0);
            estimates.Add(u.Map((x, y, z, c) => growing[x, y, z] > 0 ? next[x, y, z, c] : u[x, y, z, c]));
            variances.Add(v.Map((x, y, z, _) =>
                growing[x, y, z] > 0 ? Sum(x, y, z, (g, _, _, _) => g * g) / Math.Pow(total[x, y, z], 2) : v[x, y, z]));
        }

        return estimates;
    }
}
