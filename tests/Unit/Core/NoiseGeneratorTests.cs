using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Tests.Core;

public class NoiseGeneratorTests
{
    [Fact]
    public void Gaussian_noise_is_normal_and_independent()
    {
        float[] noise = Add(new() { Sigma = 10 }, 0, channels: 3);
        Assert.Equal(0, noise.Average(), 0.08);
        Assert.Equal(100, noise.Average(n => n * n), 1.0);
        Assert.Equal(0.6827, noise.Average(n => Math.Abs(n) < 10 ? 1 : 0), 0.004);
        Assert.All([1, 256, 256 * 256], lag => Assert.Equal(0, noise.Zip(noise.Skip(lag), (a, b) => a * b).Average(), 1.0));
    }

    [Theory]
    [InlineData(8)]
    [InlineData(127.5)]
    public void Poisson_noise_has_a_variance_in_proportion_to_the_brightness(double level)
    {
        float[] samples = Add(new() { Kind = NoiseKind.Poisson, Sigma = 10 }, level);
        Assert.Equal(level, samples.Average(), 0.15);
        Assert.Equal(1, samples.Average(s => Math.Pow(s - level, 2)) / (100 * level / 127.5), 0.02);
    }

    [Fact]
    public void Impulses_turn_whole_pixels_black_or_white_at_the_density()
    {
        float[] samples = Add(new() { Kind = NoiseKind.Impulse, Density = 0.2 }, 100, channels: 3);
        Assert.Equal(samples[..65536], samples[^65536..]);
        Assert.All(
            [(0, 0.1), (255, 0.1), (100, 0.8)],
            share => Assert.Equal(share.Item2, samples.Average(s => s == share.Item1 ? 1 : 0), 0.005));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(15)]
    [InlineData(120)]
    public void Rician_noise_adds_twice_its_variance_to_the_square(double level)
    {
        float[] samples = Add(new() { Kind = NoiseKind.Rician, Sigma = 10 }, level);
        Assert.Equal(1, samples.Average(s => s * s) / ((level * level) + 200), 0.015);
        Assert.True(samples.Min() > 0);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(200)]
    public void Speckle_is_in_proportion_to_the_brightness_and_keeps_the_hue(double level)
    {
        float[] samples = Add(new() { Kind = NoiseKind.Speckle, Sigma = 25.5 }, level, channels: 3);
        Assert.Equal(1, samples.Average() / level, 0.003);
        Assert.Equal(0.2, Math.Sqrt(samples.Average(s => Math.Pow((s / level) - 1, 2))), 0.003);
        Assert.Equal(samples[..65536], samples[^65536..]);
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(3, 3)]
    [InlineData(25, 3)]
    public void Camera_noise_has_its_deviation_at_mid_grey_and_is_shared_by_neighbours(double sigma, int channels)
    {
        double[] noise = [.. Add(new() { Kind = NoiseKind.Camera, Sigma = sigma }, 127.5, channels).Select(s => s - 127.5)];
        Assert.Equal(1, Math.Sqrt(noise.Average(n => n * n)) / sigma, 0.05);
        Assert.InRange(noise.Zip(noise.Skip(1), (a, b) => a * b).Average() / (sigma * sigma), 0.15, 0.7);
    }

    [Theory]
    [InlineData(NoiseKind.Rician)]
    [InlineData(NoiseKind.Speckle)]
    [InlineData(NoiseKind.Camera)]
    public void A_sigma_of_0_adds_nothing_and_any_size_works(NoiseKind kind)
    {
        Image scene = Pictures.Scene(40, 30);
        Assert.Equal(scene.ToArray(), scene.With(kind, 0).ToArray());
        Assert.All([Pictures.Scene(1, 1), Pictures.Scene(2, 7, 1, 3)], tiny =>
            Assert.All(tiny.With(kind, 1000).ToArray(), s => Assert.True(float.IsFinite(s))));
    }

    [Fact]
    public void The_seed_alone_decides_the_noise_and_alpha_gets_none()
    {
        float[] first = Add(new() { Seed = 4 }, 100, channels: 4, threads: 1);
        Assert.True(first.SequenceEqual(Add(new() { Seed = 4 }, 100, channels: 4, threads: 3)));
        Assert.False(first.SequenceEqual(Add(new() { Seed = 5 }, 100, channels: 4)));
        Assert.Equal([100], first[^65536..].Distinct());
    }

    private static float[] Add(NoiseGenerator generator, double level, int channels = 1, int threads = 2) =>
        generator.Apply(Pictures.Draw(256, 256, (_, _, _, _) => level, channels), "Noise", new Work(threads)).ToArray();
}
