using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Quality;

internal sealed class NlMeansQuality : IQualitySuite
{
    /// <summary>An untouched image has infinite PSNR, which would swamp a mean.</summary>
    private const double Ceiling = 60;

    public IEnumerable<Figure> Measure(DataSets data)
    {
        var filter = new NlMeansFilter();
        yield return new(
            "set12, sigma 25",
            DataSets.Psnrs(DataSets.WithNoise(data.Set12, 25), filter).Average(),
            "dB",
            28.6,
            29.0,
            Peer(DataSets.WithNoise(data.Set12, 25), [22, 24, 26, 28], [0]));
        yield return new(
            "kodak, sigma 25",
            DataSets.Psnrs(DataSets.WithNoise(data.Kodak, 25), filter).Average(),
            "dB",
            29.1,
            30.0,
            Peer(DataSets.WithNoise(data.Kodak, 25), [10, 13, 16, 19], [16, 24]));

        double[] before =
            [.. data.Camera.Select(pair => pair.Noisy.Psnr(pair.Clean))], after = DataSets.Psnrs(data.Camera, filter);
        yield return new(
            $"camera (noisy: {before.Average():F2})", after.Average(), "dB", 37.1, 37.6, Peer(data.Camera, [2, 3, 4], [5, 9]));
        yield return new("camera, smallest gain of any pair", after.Zip(before, (a, b) => a - b).Min(), "dB");

        double[] clean = [.. DataSets.Psnrs(data.Kodak.Zip(data.Kodak), filter).Select(psnr => Math.Min(psnr, Ceiling))];
        yield return new("kodak with no noise added, mean", clean.Average(), "dB", 38, 45);
        yield return new("kodak with no noise added, worst image", clean.Min(), "dB", 32, 40);

        Image[] grey = [.. data.Kodak.Select(image => image.Grey())];
        yield return new("kodak in grey with no noise added, worst image", DataSets.Psnrs(grey.Zip(grey), filter).Min(), "dB");
    }

    /// <summary>OpenCV's NL-means at whichever strengths for luma and for colour suit the set best.</summary>
    private static string Peer((Image Noisy, Image Clean)[] pairs, float[] strengths, float[] colourStrengths)
    {
        double Score(float h, float colour) => pairs.Average(pair =>
            OpenCv.Apply(pair.Noisy, (source, target) => OpenCv.NlMeans(source, target, h, colour)).Psnr(pair.Clean));
        var best = (from h in strengths from colour in colourStrengths select (Psnr: Score(h, colour), h, colour)).Max();
        return $"OpenCV at h {best.h}, hColor {best.colour}: {best.Psnr:F2}";
    }
}
