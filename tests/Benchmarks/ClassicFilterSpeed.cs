using OpenCvSharp;
using OpenCvSharp.XImgProc;

namespace EdgeSmoothing.Benchmarks;

internal sealed class ClassicFilterSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(Bench bench)
    {
        using var race = new Race(bench);
        using Mat grey = Race.Floats(race.Grey), colour = Race.Floats(race.Colour);

        // OpenCV's window is the disc within our square, and its colour distance is a sum where ours is a root mean square.
        yield return race.Against(
            "$colour | Invoke-BilateralFilter -Sigma 2 -RangeSigma 30 -Radius 5",
            () => Cv2.BilateralFilter(colour, race.Target, 11, 75, 2), 1.5, 3);

        // OpenCV has the unregularised model only, for 8-bit colour, and with eight neighbours to our four.
        const string Diffusion = "$colour | Invoke-PeronaMalik -Contrast 10 -Time 5 -TimeStep 0.25";
        void Diffuse() => CvXImgProc.AnisotropicDiffusion(race.Colour, race.Target, alpha: 0.1f, k: 0.05f, niters: 20);
        yield return race.Against($"{Diffusion} -Sigma 0", Diffuse, 2, 5);
        yield return race.Against($"{Diffusion} -Sigma 0.6", Diffuse);
        yield return race.Against(
            "$grey | Invoke-GaussianFilter -Sigma 3", () => Cv2.GaussianBlur(grey, race.Target, new(19, 19), 3), 1, 2, tries: 30);

        Figure Median(Mat source, int radius, double? must = null, double? aim = null) => race.Against(
            $"$grey | Invoke-MedianFilter -Radius {radius}",
            () => Cv2.MedianBlur(source, race.Target, (2 * radius) + 1), must, aim, tries: 15);
        yield return Median(grey, 1);
        yield return Median(grey, 2, 0.7, 1.5);
        yield return Median(race.Grey, 7, 0.7, 1.5);
        yield return Median(race.Grey, 32);
        yield return race.AgainstNlMeans("$grey | Invoke-TotalVariation -Weight 19", 2, 5);
    }
}
