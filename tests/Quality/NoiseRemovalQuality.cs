using EdgeSmoothing.Filters.NoiseRemoval;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Quality;

/// <summary>The figures of one effort. Each effort is a suite of its own, since the best takes minutes.</summary>
internal abstract class NoiseRemovalQuality(
    NoiseRemovalEffort effort, NoiseRemovalQuality.Bars musts, NoiseRemovalQuality.Bars aims = default)
    : IQualitySuite
{
    /// <summary>An untouched image has infinite PSNR, which would swamp a mean.</summary>
    private const double Ceiling = 60;

    private readonly NoiseRemovalFilter _filter = new() { Effort = effort };

    public IEnumerable<Figure> Measure(DataSets data)
    {
        double unclipped = Gaussian(data.Set12, 25);
        yield return new("set12, sigma 25", unclipped, "dB", musts.Set12, aims.Set12, "BM3D 29.97, WNNM 30.28");
        yield return new("set12, sigma 15", Gaussian(data.Set12, 15), "dB", musts.Faint, aims.Faint, "BM3D 32.37");
        yield return new("set12, sigma 50", Gaussian(data.Set12, 50), "dB", musts.Strong, aims.Strong, "BM3D 26.72");
        double loss = unclipped - DataSets.Psnrs(DataSets.WithNoise(data.Set12, 25), _filter).Average();
        yield return new("set12, sigma 25: loss with the noise rounded and clipped", loss, "dB", 0.4) { LowerIsBetter = true };

        var photons = new NoiseGenerator { Kind = NoiseKind.Poisson, Sigma = 25 };
        var counted = data.Set12.Select(clean => (photons.Apply(clean, "Noise", new Work()), clean));
        yield return new("set12, photon noise of sigma 25 at mid-grey", DataSets.Psnrs(counted, _filter).Average(), "dB");
        yield return new("kodak, sigma 25", Gaussian(data.Kodak, 25), "dB", musts.Kodak, aims.Kodak);

        double[] before = [.. data.Camera.Select(pair => pair.Noisy.Psnr(pair.Clean))],
            after = DataSets.Psnrs(data.Camera, _filter);
        yield return new($"camera (noisy: {before.Average():F2})", after.Average(), "dB", musts.Camera, aims.Camera);
        yield return new("camera, smallest gain of any pair", after.Zip(before, (a, b) => a - b).Min(), "dB", 0);

        double[] clean = [.. DataSets.Psnrs(data.Kodak.Zip(data.Kodak), _filter).Select(psnr => Math.Min(psnr, Ceiling))];
        yield return new("kodak with no noise added, mean", clean.Average(), "dB", 40);
        yield return new("kodak with no noise added, worst image", clean.Min(), "dB", 35);
    }

    private double Gaussian(Image[] set, double sigma) => DataSets.WhiteNoisePsnr(set, sigma, _filter);

    internal readonly record struct Bars(double? Set12, double? Faint, double? Strong, double? Kodak, double? Camera);
}

internal sealed class NoiseRemovalFastQuality() : NoiseRemovalQuality(NoiseRemovalEffort.Fast, new(28.9, null, null, 30.5, 37.1));

internal sealed class NoiseRemovalBalancedQuality()
    : NoiseRemovalQuality(NoiseRemovalEffort.Balanced, new(29.7, 32.1, 26.4, 31.3, 37.6));

internal sealed class NoiseRemovalBestQuality()
    : NoiseRemovalQuality(NoiseRemovalEffort.Best, new(30.0, 32.4, 26.7, 31.6, 37.7), new(30.3, 32.7, 27.05, 32.0, 38.2));
