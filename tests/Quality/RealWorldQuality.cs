using EdgeSmoothing.Filters.NoiseRemoval;
using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Quality;

/// <summary>A denoiser with no parameters, on real and unevenly noisy pictures.</summary>
/// <param name="allowance">How many decibels it may stay below the bars.</param>
internal abstract class RealWorldQuality(IFilter filter, double allowance) : IQualitySuite
{
    /// <summary>An untouched image has infinite PSNR.</summary>
    private const double Ceiling = 60;

    private static readonly (string Set, double Must, double Aim)[] Sets =
    [
        ("phone", 33.2, 35.5), ("lowlight", 31.5, 32.5), ("microscopy", 34.0, 34.6),
        ("degraded/quiet-sky", 34.5, 35.5), ("degraded/margin", 34.8, 35.8), ("degraded/vignette", 33.8, 34.8),
        ("degraded/shadows", 35.7, 36.7), ("degraded/speckle", 27.8, 28.8), ("degraded/jpeg", 30.9, 31.8),
        ("degraded/grain", 27.8, 29), ("degraded/white-paper", 28, 29.6), ("camera", 37.85, 38.3),
    ];

    private static readonly (string Name, double Must, double Aim)[] Scans =
        [("03", 42, 43.7), ("09", 37.5, 38.8), ("15", 35.3, 36.3), ("vary", 34, 36)];

    public IEnumerable<Figure> Measure(DataSets data)
    {
        double leastGain = double.MaxValue;
        foreach ((string set, double must, double aim) in Sets)
        {
            (Image Noisy, Image Clean)[] pairs = data.Pairs(set);
            double[] before = [.. pairs.Select(pair => pair.Noisy.Psnr(pair.Clean))], after = DataSets.Psnrs(pairs, filter);
            leastGain = Math.Min(leastGain, after.Zip(before, (a, b) => a - b).Min());
            yield return Score($"{set} (noisy: {before.Average():F2})", after.Average(), must, aim);
        }

        yield return new("smallest gain of any of those pictures", leastGain, "dB", -0.2);

        float[] head = data.ReadAll("mri", "clean.*")[0].ToArray();
        foreach ((string name, double must, double aim) in Scans)
        {
            (float Result, float Clean)[] voxels =
                [.. data.ReadAll("mri", $"rician-{name}.*")[0].Through(filter).ToArray().Zip(head)];
            double error = voxels.Where(voxel => voxel.Clean > 0).Average(voxel => Math.Pow(voxel.Result - voxel.Clean, 2));
            double bias = voxels.Where(voxel => voxel.Clean is > 0 and < 30).Average(voxel => voxel.Result - voxel.Clean);
            yield return Score($"mri {name}, inside the head", 10 * Math.Log10(255 * 255 / error), must, aim);
            yield return new($"mri {name}, bias in dark tissue", Math.Abs(bias), "", allowance == 0 ? 1.5 : null)
            {
                LowerIsBetter = true,
            };
        }

        yield return Score("set12, sigma 25", DataSets.WhiteNoisePsnr(data.Set12, 25, filter), 29.93, 30.03);
        yield return Score("kodak, sigma 25", DataSets.WhiteNoisePsnr(data.Kodak, 25, filter), 31.75, 31.85);
        Image[] busy = data.ReadAll("busy", "*.png");
        yield return Score(
            "busy, with no noise added, worst", Math.Min(Ceiling, DataSets.Psnrs(busy.Zip(busy), filter).Min()), 40, 45);
    }

    private Figure Score(string name, double psnr, double must, double aim) =>
        new(name, psnr, "dB", Math.Round(must - allowance, 2), allowance == 0 ? aim : null);
}

internal sealed class RealWorldRemovalQuality() : RealWorldQuality(new NoiseRemovalFilter(), allowance: 0);

internal sealed class RealWorldNlMeansQuality() : RealWorldQuality(new NlMeansFilter(), allowance: 1.5);
