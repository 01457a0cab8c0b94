using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Tests.Kernels;

public class NoiseEstimatorTests
{
    private static readonly Image Flat = Pictures.Draw(192, 192, (_, _, _, _) => 128);
    private static readonly Image Steps = Pictures.Draw(320, 128, (x, _, _, _) => 5 + (x / 40 * 30));

    [Theory]
    [InlineData(3, 1, 1)]
    [InlineData(25, 3, 1)]
    [InlineData(60, 1, 1)]
    [InlineData(12, 1, 5)]
    public void White_noise_is_read_within_five_percent(double sigma, int channels, int depth)
    {
        NoiseMeasurement noise = Measure(Pictures.Scene(256, 192, channels, depth).Noisy(sigma));
        Assert.All([noise.Sigma, .. noise.ChannelSigma, .. noise.ScaleSigma, .. noise.ChromaScaleSigma],
            read => Assert.Equal(sigma, read, 0.05 * sigma));
        Assert.Equal((0, 0, false), (noise.Correlation, noise.PhotonGain, noise.IsClipped));
        Assert.Equal((channels, channels == 3 ? 3 : 0), (noise.ChannelSigma.Count, noise.ChromaScaleSigma.Count));
    }

    [Fact]
    public void Each_channel_has_its_own_level()
    {
        Image unit = Pictures.Draw(160, 160, (_, _, _, _) => 0, channels: 3).Noisy(1);
        NoiseMeasurement noise = Measure(
            Pictures.Draw(160, 160, (x, y, _, c) => 128 + (4 * (c + 1) * unit.GetSample(x, y, c)), channels: 3));
        Assert.All(noise.ChannelSigma, (read, c) => Assert.Equal(4 * (c + 1), read, 0.2 * (c + 1)));
    }

    [Fact]
    public void The_level_scales_with_the_samples()
    {
        Image bytes = Pictures.Scene(128, 128).Noisy(10).Rounded();
        NoiseMeasurement twelveBits = Measure(bytes.Map(sample => sample * 16, SampleType.UInt16));
        Assert.Equal(16 * Measure(bytes).NativeSigma, twelveBits.NativeSigma, 0.1);
        Assert.Equal(twelveBits.NativeSigma / 257, twelveBits.Sigma, 1e-9);
    }

    [Fact]
    public void Correlated_noise_is_found_although_its_finest_detail_is_gone()
    {
        Image noisy = NoiseFixtures.WithCorrelatedNoise(Flat, 6, width: 1);
        NoiseMeasurement noise = Measure(noisy);
        Assert.InRange(noise.Sigma, 4.5, 6.6);
        Assert.Equal(1, noise.Correlation);
        Assert.True(noise.ScaleSigma[0] < noise.ScaleSigma[1] && noise.ScaleSigma[1] < noise.ScaleSigma[2]);
        Assert.InRange(Measure(noisy, NoiseMethod.White).Sigma, 0, 1);
    }

    [Fact]
    public void Texture_that_fills_the_frame_is_not_taken_for_noise()
    {
        Image weave = Pictures.Draw(192, 192, (x, y, _, _) => 128 + (40 * Math.Sin((0.8 * x) + (0.3 * y) + Math.Sin(y / 9.0))));
        Assert.InRange(Measure(weave.Rounded()).Sigma, 0, 1);
        Assert.InRange(Measure(weave.Noisy(10)).Sigma, 2.5, 11);
    }

    [Fact]
    public void Text_has_no_noise_until_it_is_scanned()
    {
        Image text = NoiseFixtures.Text(200, 160);
        Assert.Equal((0, 0), (Measure(text).Sigma, Measure(text).HotPixels));
        Assert.All([3, 8, 15], sigma => Assert.Equal(sigma, Measure(text.Noisy(sigma)).Sigma, 0.1 * sigma));
    }

    [Theory]
    [InlineData(0, 220)]
    [InlineData(30, 200)]
    [InlineData(255, 20)]
    public void Smooth_print_is_no_noise_on_a_dark_ground_or_a_light_one(int ground, int ink)
    {
        Image text = NoiseFixtures.Text(200, 160);
        double Cover(int x, int y) => text.GetSample(Math.Max(0, x), y) < 128 ? 1 : 0;
        Image print = Pictures.Draw(
            200, 160, (x, y, _, _) => ground + ((ink - ground) * ((0.7 * Cover(x, y)) + (0.3 * Cover(x - 1, y)))));
        Assert.Equal(0, Measure(print.Rounded()).Sigma);
    }

    [Fact]
    public void Clipping_is_reported_and_does_not_lower_the_reading_or_pass_for_photon_noise()
    {
        NoiseMeasurement noise = Measure(Steps.Noisy(25).Rounded());
        Assert.Equal(25, noise.Sigma, 1.25);
        Assert.Equal((true, 0), (noise.IsClipped, noise.PhotonGain));
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(double.NaN)]
    public void A_mask_is_left_out(double outside)
    {
        Image noisy = Flat.Noisy(10);
        NoiseMeasurement noise = Measure(
            Pictures.Draw(192, 192, (x, y, _, _) => double.Hypot(x - 96, y - 96) < 60 ? noisy.GetSample(x, y) : outside));
        Assert.Equal(10, noise.Sigma, 0.6);
    }

    [Fact]
    public void Scattered_holes_leave_no_block_whole_but_the_noise_is_still_read()
    {
        Image noisy = Flat.Noisy(10);
        Assert.Equal(10,
            Measure(Pictures.Draw(192, 192, (x, y, _, _) => x % 9 + y % 9 == 0 ? double.NaN : noisy.GetSample(x, y))).Sigma, 0.6);
    }

    [Theory]
    [InlineData(1, 1, 0, 0)]
    [InlineData(3, 3, 0, 0)]
    [InlineData(15, 15, 7, 13)]
    [InlineData(16, 16, 7, 13)]
    [InlineData(900, 1, 9, 11)]
    [InlineData(2, 900, 9, 11)]
    public void A_tiny_image_gives_a_rough_reading_or_none(int width, int height, double least, double most) =>
        Assert.InRange(Measure(Pictures.Draw(width, height, (_, _, _, _) => 128).Noisy(10)).Sigma, least, most);

    [Theory]
    [InlineData(0.2, 0)]
    [InlineData(5, 0)]
    [InlineData(1, 3)]
    public void Photon_noise_gives_its_gain_and_a_level_for_each_brightness(double gain, double readNoise)
    {
        NoiseMeasurement noise = Measure(NoiseFixtures.WithPhotonNoise(Steps, gain).Noisy(readNoise, seed: 7));
        Assert.Equal(gain, noise.PhotonGain, 0.08 * gain);
        Assert.InRange(noise.BrightnessSigma.Count, 6, 10);
        Assert.All(noise.BrightnessSigma,
            at => Assert.Equal(1, at.Sigma / Math.Sqrt((gain * at.Brightness) + (readNoise * readNoise)), 0.12));
    }

    [Fact]
    public void A_hot_pixel_counts_but_a_point_of_light_that_spreads_does_not()
    {
        Image star = Pictures.Draw(
            96, 96, (x, y, _, _) => 30 + (200 * Math.Exp(-(Math.Pow(x - 40, 2) + Math.Pow(y - 50, 2)) / 1.3)));
        Image hot = Pictures.Draw(96, 96, (x, y, _, _) => (x, y) == (40, 50) ? 230 : 30);
        Assert.Equal((0, 1), (Measure(star.Noisy(3)).HotPixels, Measure(hot.Noisy(3)).HotPixels));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 1)]
    [InlineData(1, 6)]
    public void The_map_follows_noise_that_rises_across_the_frame(int channels, int depth)
    {
        static double Sigma(int x, int y, int z) => 4 + (x / 16.0);
        Image noisy = NoiseFixtures.WithUnevenNoise(Pictures.Scene(320, 160, channels, depth), Sigma);
        NoiseMeasurement noise = NoiseMeasurement.Of(noisy, NoiseMethod.Auto, new Work(), includeMap: true);
        Assert.All([40, 120, 200, 280], column =>
            Assert.Equal(1, noise.Maps["Noise"].Where((x, _, _) => x == column).Average() / Sigma(column, 0, 0), 0.1));
        Assert.InRange(noise.MinSigma, 3, 6.5);
        Assert.InRange(noise.MaxSigma, 21, 27);
        Assert.Equal(Math.Sqrt(Enumerable.Range(0, 320).Average(x => Math.Pow(Sigma(x, 0, 0), 2))), noise.Sigma, 0.8);
    }

    [Fact]
    public void The_map_follows_noise_that_rises_from_slice_to_slice()
    {
        Image noisy = NoiseFixtures.WithUnevenNoise(Pictures.Scene(96, 96, 1, 24), (_, _, z) => 5 + z);
        Image map = NoiseMeasurement.Of(noisy, NoiseMethod.Auto, new Work(), includeMap: true).Maps["Noise"];
        Assert.All([2, 12, 21], z => Assert.Equal(1, map.GetPlane(0, z).Average() / (5 + z), 0.12));
    }

    [Theory]
    [InlineData(0.0, 250)]
    [InlineData(1.0, 235)]
    [InlineData(0.5, 10)]
    public void A_quiet_margin_does_not_hide_the_noise_beside_it(double quiet, int paper)
    {
        Image scene = Pictures.Scene(256, 256);
        Image clean = Pictures.Draw(256, 256, (x, y, _, c) => x < 150 ? paper : scene.GetSample(x, y, c), 3);
        Image noisy = NoiseFixtures.WithUnevenNoise(clean, (x, _, _) => x < 150 ? quiet : 14).Rounded();
        Image map = NoiseMeasurement.Of(noisy, NoiseMethod.Auto, new Work(), includeMap: true).Maps["Noise"];
        Assert.Equal(14, map.Where((x, _, _) => x > 176).Average(), 1.2);
        Assert.InRange(map.Where((x, _, _) => x < 120).Average(), 0, quiet + 0.5);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(20)]
    public void A_cameras_noise_is_read_at_its_size_and_with_its_spectrum(double sigma)
    {
        Image clean = Pictures.Scene(256, 256), noisy = clean.With(NoiseKind.Camera, sigma).Rounded();
        NoiseMeasurement noise = Measure(noisy);
        Assert.Equal(1, noise.Sigma / noisy.Rmse(clean), 0.15);
        Assert.True(noise.ChromaScaleSigma[2] > 1.8 * noise.ChromaScaleSigma[0], string.Join(' ', noise.ChromaScaleSigma));
        Assert.Equal(NoiseDistribution.Gaussian, noise.Distribution);
    }

    [Fact]
    public void It_is_the_same_on_any_number_of_threads_and_at_any_depth()
    {
        Image bytes = Pictures.Scene(600, 300).With(NoiseKind.Camera, 9).Rounded();
        float[] Map(Image image, int threads) =>
            NoiseMeasurement.Of(image, NoiseMethod.Auto, new Work(threads), includeMap: true).Maps["Noise"].ToArray();
        float[] map = Map(bytes, 1);
        Assert.True(map.SequenceEqual(Map(bytes, 5)));
        Assert.All([bytes.Map(v => v * 257, SampleType.UInt16), bytes.Map(v => v / 255, SampleType.Float32)],
            other => Assert.InRange(Map(other, 2).Zip(map, (a, b) => Math.Abs(a - b)).Max(), 0, 0.02));
    }

    [Fact]
    public void The_weights_are_small_and_survive_their_format()
    {
        using var file = new MemoryStream();
        NoiseNetworks.Shipped.Write(file);
        Assert.InRange(file.Length, 1, 500_000);
        file.Position = 0;
        Assert.Equal(NoiseNetworks.Shipped.Judge.Parameters, NoiseNetworks.Read(file).Judge.Parameters);
        Assert.Throws<InvalidDataException>(() => NoiseNetworks.Read(new MemoryStream([2, 0, 0, 0])));
    }

    private static NoiseMeasurement Measure(Image image, NoiseMethod method = NoiseMethod.Auto) =>
        NoiseMeasurement.Of(image, method, new Work());
}
