using EdgeSmoothing.Filters.Adaptive;
using EdgeSmoothing.Filters.Diffusion;
using EdgeSmoothing.Filters.Local;
using EdgeSmoothing.Filters.NoiseRemoval;
using EdgeSmoothing.Filters.NonLocal;
using EdgeSmoothing.Filters.Variational;

namespace EdgeSmoothing.Tests.Kernels;

/// <summary>How the denoisers use a noise map, and a measurement that is given to them.</summary>
public class UnevenNoiseTests
{
    private static readonly Denoiser[] Following =
    [
        .. Enum.GetValues<NoiseRemovalEffort>().Select(effort => new NoiseRemovalFilter { Effort = effort }), new NlMeansFilter(),
    ];

    private static readonly Denoiser[] Others =
    [
        new BilateralFilter(), new TotalVariationFilter(), new PeronaMalikFilter(), new EdgeEnhancingFilter(),
        new MumfordShahFilter(), new IciLpaFilter(), new IciDctFilter(), new TwoClassFilter(), new AdaptiveGaussianFilter(),
        new AdaptiveWindowFilter(), new GaussianFilter(), new LinearDiffusionFilter(),
    ];

    [Theory]
    [InlineData(3, 1)]
    [InlineData(1, 8)]
    public void Each_side_is_cleaned_as_well_as_if_its_level_were_given(int channels, int depth)
    {
        Image clean = Pictures.Scene(192, depth == 1 ? 128 : 64, channels, depth);
        Image noisy = NoiseFixtures.WithUnevenNoise(clean, (x, _, _) => x < 96 ? 4 : 24);
        Assert.All(Following, filter =>
        {
            Image result = noisy.Through(filter);
            double Loss(double sigma, Func<int, int, int, bool> side) =>
                result.RmseWhere(clean, side) / noisy.Through(filter with { NoiseSigma = sigma }).RmseWhere(clean, side);
            Assert.InRange(Loss(4, (x, _, _) => x < 72), 0, 1.2);
            Assert.InRange(Loss(24, (x, _, _) => x >= 120), 0, 1.1);
        });
    }

    [Fact]
    public void No_denoiser_is_switched_off_by_a_quiet_sky()
    {
        Image scene = Pictures.Scene(192, 192, 1);
        Image clean = Pictures.Draw(192, 192, (x, y, _, _) => y < 120 ? 230 : scene.GetSample(x, y));
        Image noisy = NoiseFixtures.WithUnevenNoise(clean, (_, y, _) => y < 120 ? 0.7 : 20).Rounded();
        double Error(Denoiser filter) => noisy.Through(filter).RmseWhere(clean, (_, y, _) => y > 130);
        Assert.All([.. Following, .. Others], filter =>
            Assert.InRange(Error(filter), 0, Math.Min(17, 1.2 * Error(filter with { NoiseSigma = 20 }))));
    }

    [Fact]
    public void What_has_no_noise_stays_exactly_as_it_is_beside_what_has()
    {
        Image text = NoiseFixtures.Text(256, 96), scene = Pictures.Scene(256, 96, 1).Noisy(15).Rounded();
        Image page = Pictures.Draw(256, 96, (x, y, _, _) => (x < 144 ? text : scene).GetSample(x, y));
        Assert.All(Following, filter => Assert.InRange(page.Through(filter).RmseWhere(page, (x, _, _) => x < 96), 0, 0.05));
    }

    [Theory]
    [InlineData(NoiseKind.Camera, 3, 1)]
    [InlineData(NoiseKind.Poisson, 1, 1)]
    [InlineData(NoiseKind.Gaussian, 1, 5)]
    public void A_measurement_passed_back_gives_the_same_bytes(NoiseKind kind, int channels, int depth)
    {
        Image noisy = Pictures.Scene(96, 64, channels, depth).With(kind, 14);
        NoiseMeasurement noise = Measure(noisy.Map(sample => sample));
        Assert.All([.. Following, .. Others], filter =>
            Assert.Equal(noisy.Through(filter).ToArray(), noisy.Through(filter with { Noise = noise }).ToArray()));
    }

    [Theory]
    [InlineData(NoiseKind.Camera, 3)]
    [InlineData(NoiseKind.Poisson, 1)]
    [InlineData(NoiseKind.Speckle, 1)]
    public void A_measurement_serves_another_picture_from_the_same_camera(NoiseKind kind, int channels)
    {
        // A camera's noise depends on the colours too, so the other picture is a like scene: mirrored, and of another size.
        Image wide = Pictures.Scene(320, 240, channels);
        Image chart = Pictures.Draw(320, 240, (x, y, _, c) => wide.GetSample(319 - x, y, c), channels);
        Image clean = Pictures.Scene(200, 160, channels);
        NoiseMeasurement noise = Measure(chart.With(kind, 14, seed: 2));
        Image noisy = clean.With(kind, 14);
        Assert.All([Following[1], Following[^1]], filter =>
        {
            Image result = noisy.Through(filter with { Noise = noise });
            Assert.InRange(result.Psnr(clean) - noisy.Through(filter).Psnr(clean), -1, 2);
            Assert.NotEqual(noisy.Through(filter).ToArray(), result.ToArray());
        });
    }

    [Fact]
    public void A_flat_field_carries_its_vignetting_to_pictures_of_its_size()
    {
        static double Sigma(int x, int y, int z) => 5 + (double.Hypot(x - 128, y - 128) / 10);
        NoiseMeasurement field =
            Measure(NoiseFixtures.WithUnevenNoise(Pictures.Draw(256, 256, (_, _, _, _) => 120), Sigma, seed: 3));
        Image Map(int side) =>
            Pictures.Scene(side, side, 1).Through(new NlMeansFilter { Noise = field }, maps: true).Maps["Noise"];
        Image same = Map(256), smaller = Map(200);
        Assert.InRange(same.GetSample(10, 10) / same.GetSample(128, 128), 1.8, 4.5);
        Assert.InRange(smaller.GetSample(10, 10) / smaller.GetSample(100, 100), 0.7, 1.4);
    }

    [Fact]
    public void A_measurement_compares_samples_where_each_picture_has_a_range_of_its_own()
    {
        Image Signed(int brightest) =>
            Pictures.Draw(128, 128, (x, _, _, _) => x < 64 ? 100 : brightest).Noisy(10).Map(v => v, SampleType.Int16);
        Image other = Signed(3000), result = other.Through(new NlMeansFilter { Noise = Measure(Signed(400)) });
        Assert.Equal(10, (double)result.History[^1].Parameters["NoiseSigma"] * other.Pixels.Range.Level, 0.7);
    }

    [Fact]
    public void Each_page_takes_the_noise_of_its_own_page()
    {
        Image Pages(int seed) =>
            NoiseFixtures.WithUnevenNoise(Pictures.Scene(96, 96, 1, 2), (_, _, z) => z == 0 ? 5 : 25, seed).AsPages();
        var sigmas =
            (object[])Pages(1).Through(new NlMeansFilter { Noise = Measure(Pages(2)) }).History[^1].Parameters["NoiseSigma"];
        Assert.All([5, 25], (sigma, page) => Assert.Equal(1, (double)sigmas[page] / sigma, 0.12));
    }

    [Theory]
    [InlineData(NoiseMethod.White)]
    [InlineData(NoiseMethod.Differences)]
    public void A_measurement_of_white_noise_alone_acts_as_its_sigma(NoiseMethod method)
    {
        Image noisy = Pictures.Scene(96, 80).Noisy(12);
        NoiseMeasurement noise = NoiseMeasurement.Of(noisy, method, new Work());
        Image given = noisy.Through(new NlMeansFilter { NoiseSigma = noise.Sigma });
        Assert.InRange(noisy.Through(new NlMeansFilter { Noise = noise }).MaxDifference(given), 0, 0.01);
    }

    [Fact]
    public void A_measurement_in_grey_is_refused_for_colour()
    {
        var filter = new NlMeansFilter { Noise = Measure(Pictures.Scene(64, 64, 1).Noisy(9)) };
        Assert.Equal(ImageError.ImageMismatch, Assert.Throws<ImageException>(() => Pictures.Scene(64, 64).Through(filter)).Error);
    }

    [Fact]
    public void Every_denoiser_says_why_it_left_a_picture_unchanged()
    {
        Image text = NoiseFixtures.Text(96, 64), noisy = text.Noisy(12);
        static string Notes(Denoiser filter, Image image)
        {
            var notes = new List<WorkMessage>();
            FilterRunner.Run(filter, image, "Filter", new Work(1, notes.Add));
            return string.Join('\n', notes.Select(note => note.Text));
        }

        Assert.All([.. Following, .. Others], filter =>
        {
            Assert.Contains("unchanged, because no noise was found", Notes(filter, text), StringComparison.Ordinal);
            Assert.Contains(
                "unchanged, because the strength is 0", Notes(filter with { Strength = 0 }, noisy), StringComparison.Ordinal);
            Assert.DoesNotContain("unchanged", Notes(filter, noisy), StringComparison.Ordinal);
        });
    }

    private static NoiseMeasurement Measure(Image image) => NoiseMeasurement.Of(image, NoiseMethod.Auto, new Work());
}
