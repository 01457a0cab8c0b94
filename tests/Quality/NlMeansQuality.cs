using EdgeSmoothing.Filters.NonLocal;
using OpenCvSharp;

namespace EdgeSmoothing.Quality;

internal sealed class NlMeansQuality : IQualitySuite
{
    /// <summary>An untouched image has infinite PSNR, which would swamp a mean.</summary>
    private const double Ceiling = 60;

    /// <summary>The sides that OpenCV is tried with. The first are its defaults.</summary>
    private static readonly (int Patch, int Search)[] Windows = [(7, 21), (5, 11), (3, 11)];

    public IEnumerable<Figure> Measure(DataSets data)
    {
        var filter = new NlMeansFilter();
        yield return new(
            "set12, sigma 25",
            DataSets.Psnrs(DataSets.WithNoise(data.Set12, 25), filter).Average(),
            "dB",
            28.6,
            29.0,
            Peer(DataSets.WithNoise(data.Set12, 25), [22, 24, 26, 28, 31]));
        yield return new(
            "kodak, sigma 25",
            DataSets.Psnrs(DataSets.WithNoise(data.Kodak, 25), filter).Average(),
            "dB",
            29.1,
            30.0,
            Peer(DataSets.WithNoise(data.Kodak, 25), [19, 22, 26, 30], ([13, 16, 19], [16, 24])));

        double[] before =
            [.. data.Camera.Select(pair => pair.Noisy.Psnr(pair.Clean))], after = DataSets.Psnrs(data.Camera, filter);
        yield return new(
            $"camera (noisy: {before.Average():F2})", after.Average(), "dB", 37.1, 37.6,
            Peer(data.Camera, [5, 6, 8], ([2, 3, 4], [5, 9])));
        yield return new("camera, smallest gain of any pair", after.Zip(before, (a, b) => a - b).Min(), "dB");

        double[] clean = [.. DataSets.Psnrs(data.Kodak.Zip(data.Kodak), filter).Select(psnr => Math.Min(psnr, Ceiling))];
        yield return new("kodak with no noise added, mean", clean.Average(), "dB", 38, 45);
        yield return new("kodak with no noise added, worst image", clean.Min(), "dB", 32, 40);

        Image[] grey = [.. data.Kodak.Select(image => image.Grey())];
        yield return new("kodak in grey with no noise added, worst image", DataSets.Psnrs(grey.Zip(grey), filter).Min(), "dB");
    }

    /// <summary>OpenCV's NL-means at whichever strengths suit the set best: with its default windows, and with any.</summary>
    /// <param name="plain">Strengths for the function that takes the channels as they are.</param>
    /// <param name="lab">Strengths for the one that goes through CIELAB.</param>
    private static string Peer((Image Noisy, Image Clean)[] pairs, float[] plain, (float[] Luma, float[] Colour)? lab = null)
    {
        (float H, float? Colour)[] strengths =
        [
            .. plain.Select(h => (h, (float?)null)),
            .. from h in lab?.Luma ?? [] from colour in lab?.Colour ?? [] select (h, (float?)colour),
        ];
        var scores = (
            from window in Windows
            from strength in strengths
            let psnr = pairs.Average(pair => OpenCv.Apply(pair.Noisy, (source, target) =>
            {
                if (strength.Colour is { } colour)
                {
                    Cv2.FastNlMeansDenoisingColored(source, target, strength.H, colour, window.Patch, window.Search);
                }
                else
                {
                    Cv2.FastNlMeansDenoising(source, target, strength.H, window.Patch, window.Search);
                }
            }).Psnr(pair.Clean))
            let viaLab = strength.Colour is null ? "" : $", hColor {strength.Colour}"
            orderby psnr descending
            select (Window: window, Text: $"{psnr:F2} at h {strength.H}{viaLab}, windows {window}")).ToArray();
        return $"OpenCV: {scores.First(score => score.Window == Windows[0]).Text}; at best {scores[0].Text}";
    }
}
