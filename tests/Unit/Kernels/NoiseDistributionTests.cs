using EdgeSmoothing.Filters.NoiseRemoval;
using EdgeSmoothing.Filters.NonLocal;
using EdgeSmoothing.Noise;
using MathNet.Numerics;

namespace EdgeSmoothing.Tests.Kernels;

/// <summary>What photon, Rician and a camera's noise do to the mean, and how it is undone.</summary>
public class NoiseDistributionTests
{
    private static readonly Denoiser[] Filters = [new NoiseRemovalFilter(), new NlMeansFilter()];

    [Theory]
    [InlineData(0.02, 0.02, 1, 1)]
    [InlineData(0.05, 2, 12, 1)]
    [InlineData(0.3, 1.5, 1, 1)]
    [InlineData(1, 1, 30, 1)]
    [InlineData(2, 40, 3, 1)]
    [InlineData(0.1, 2, 1, 12)]
    public void A_few_photons_keep_their_light_and_are_not_hot_pixels(double ground, double cell, int gain, int depth)
    {
        int side = depth == 1 ? 256 : 96;
        Image clean = Pictures.Draw(
            side, side, (x, y, _, _) => double.Hypot((x % 64) - 32, (y % 64) - 32) < 18 ? cell : ground, depth: depth);
        Image counts = NoiseFixtures.WithPhotonNoise(clean, gain: 1).Map(count => MathF.Round(count) * gain, SampleType.UInt16);
        Assert.Equal(0, NoiseMeasurement.Of(counts, NoiseMethod.Auto, new Work()).HotPixels);
        Assert.All(Filters, filter =>
        {
            Image result = counts.Through(filter);
            Assert.Equal(1, result.ToArray().Average() / counts.ToArray().Average(), 0.01);
            Assert.InRange(result.Map(v => v / gain, SampleType.UInt8).Rmse(clean) / counts.Map(v => v / gain, SampleType.UInt8)
                .Rmse(clean), 0, cell < 0.1 ? 0.7 : 0.5);
        });
    }

    [Fact]
    public void A_hot_pixel_among_photons_goes_and_takes_its_light_along()
    {
        Image clean = Pictures.Draw(128, 128, (x, _, _, _) => x < 64 ? 2 : 12);
        Image counts = NoiseFixtures.WithPhotonNoise(clean, gain: 1);
        Image result =
            Pictures.Draw(128, 128, (x, y, _, _) => (x, y) == (30, 60) ? 255 : counts.GetSample(x, y)).Through(Filters[0]);
        Assert.Equal(1, result.History[^1].Parameters["HotPixels"]);
        Assert.Equal(2, result.Where((x, y, _) => Math.Abs(x - 30) < 10 && Math.Abs(y - 60) < 10).Average(), 0.12);
    }

    [Fact]
    public void Stabilising_and_restoring_an_unfiltered_image_gives_it_back()
    {
        Image image = Pictures.Draw(300, 2, (x, _, _, _) => x - 20);
        var photons = new PhotonNoise(Gain: 2, Offset: 4, Typical: 15);
        Raster even =
            photons.Stabilize(image.Pixels, PlainMap.Of(image, (_, _, _) => NoiseProfile.White(1, 1)), new Work()).Image;
        photons.Restore(image.Pixels, even, smoothed: 0, hot: null, new Work());
        Assert.InRange(new Image(even, image.Info).MaxDifference(image), 0, 1e-3);
    }

    [Fact]
    public void The_Rician_correction_inverts_the_mean_of_the_distribution()
    {
        // The mean is σ·√(π/2)·L½(−x²/2σ²), written with Bessel functions.
        static double Mean(double x)
        {
            double t = x * x / 400;
            return 10 * Math.Sqrt(Math.PI / 2) * Math.Exp(-t)
                * (((1 + (2 * t)) * SpecialFunctions.BesselI0(t)) + (2 * t * SpecialFunctions.BesselI1(t)));
        }

        Image means = Pictures.Draw(200, 1, (x, _, _, _) => x == 0 ? 5 : Mean(x));
        RicianNoise.RemoveBias(means.Pixels, CellSurface.Constant(10), 1, new Work());
        Assert.All(means.ToArray(), (signal, x) => Assert.Equal(x, signal, 0.02));
    }

    [Theory]
    [InlineData(5, 160, 1)]
    [InlineData(14, 192, 1)]
    [InlineData(12, 64, 24)]
    public void Rician_noise_is_recognised_and_dark_tissue_is_not_lifted(double sigma, int side, int depth)
    {
        Image head = NoiseFixtures.Head(side, depth), scan = head.With(NoiseKind.Rician, sigma).Rounded();
        NoiseMeasurement noise = NoiseMeasurement.Of(scan, NoiseMethod.Auto, new Work());
        Assert.Equal(NoiseDistribution.Rician, noise.Distribution);
        Assert.Equal(1, noise.Sigma / sigma, 0.05);
        bool Core(int x, int y, int z) =>
            double.Hypot(double.Hypot(x - (side / 2), y - (side / 2)), z - (depth / 2)) < 0.12 * side;
        Assert.All(Filters, filter =>
        {
            Assert.Equal(15, scan.Through(filter).Where(Core).Average(), 1.5);
            Assert.Equal(scan.Where(Core).Average(),
                scan.Through(filter with { Distribution = NoiseDistribution.Gaussian }).Where(Core).Average(), 0.6);
        });
    }

    [Theory]
    [InlineData(NoiseKind.Gaussian, 12, 0)]
    [InlineData(NoiseKind.Gaussian, 12, 23)]
    [InlineData(NoiseKind.Poisson, 25, 18)]
    [InlineData(NoiseKind.Poisson, 11.3, 3.7)]
    [InlineData(NoiseKind.Speckle, 66, 20)]
    public void Other_noise_on_a_dark_ground_is_not_taken_for_Rician(NoiseKind kind, double sigma, double ground) =>
        Assert.NotEqual(
            NoiseDistribution.Rician,
            NoiseMeasurement.Of(NoiseFixtures.Head(192, 1).Map(v => v + ground).With(kind, sigma).Rounded(), NoiseMethod.Auto,
                new Work()).Distribution);

    [Fact]
    public void A_given_distribution_is_used_with_a_given_level_and_without_any_background()
    {
        Image tissue = Pictures.Draw(128, 96, (x, _, _, _) => x < 64 ? 20 : 120);
        Image scan = tissue.With(NoiseKind.Rician, 12), counts = tissue.With(NoiseKind.Poisson, 20);
        Assert.All(Filters, filter => Assert.All(new double?[] { null, 12 }, sigma =>
        {
            Image unbiased = scan.Through(filter with { Distribution = NoiseDistribution.Rician, NoiseSigma = sigma });
            Assert.Equal(20, unbiased.Where((x, _, _) => x < 56).Average(), 1.0);
            Image even = counts.Through(filter with { Distribution = NoiseDistribution.Poisson, NoiseSigma = sigma * 1.24 });
            Assert.Equal(400 / 127.5, (double)even.History[^1].Parameters["PhotonGain"], 0.4);
            Assert.InRange(even.RmseWhere(tissue, (x, _, _) => x > 70), 0, 4);
        }));
    }

    [Fact]
    public void The_cast_of_a_dark_photo_is_reduced_unless_the_noise_is_said_to_be_Gaussian()
    {
        double[][] colors = [[0, 0, 0], [70, 50, 45], [45, 60, 80]];
        Image clean = Pictures.Draw(384, 128, (x, _, _, c) => colors[x / 128][c], 3);
        Image photo = clean.With(NoiseKind.Camera, 17).Rounded();
        double Cast(Image image) => Math.Sqrt(Enumerable.Range(0, 9).Average(i =>
            Math.Pow(
                image.Where((x, _, _) => Math.Abs(x - 64 - (i / 3 * 128)) < 32, i % 3).Average() - colors[i / 3][i % 3], 2)));
        Assert.All(Filters, filter =>
        {
            Assert.InRange(Cast(photo.Through(filter)) / Cast(photo), 0, 0.7);
            Assert.InRange(
                Cast(photo.Through(filter with { Distribution = NoiseDistribution.Gaussian })) / Cast(photo), 0.85, 1.15);
        });
    }

    [Theory]
    [InlineData(NoiseKind.Gaussian)]
    [InlineData(NoiseKind.Poisson)]
    public void Colour_channels_that_hold_measurements_get_no_cast(NoiseKind kind)
    {
        Image clean = Pictures.Draw(192, 128, (x, _, _, c) => (x < 96 ? 45 : 90) + (10 * c), 3), noisy = clean.With(kind, 15);
        Assert.All(
            Filters, filter => Assert.Equal(1, noisy.Through(filter).ToArray().Average() / noisy.ToArray().Average(), 0.002));
    }
}
