using EdgeSmoothing.Filters.Diffusion;
using EdgeSmoothing.Filters.Local;
using EdgeSmoothing.Filters.Variational;
using OpenCvSharp;
using OpenCvSharp.XImgProc;

namespace EdgeSmoothing.Benchmarks;

internal sealed class ClassicFilterSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(FreshShell shell)
    {
        using Mat grey = Race.ToMat(Race.Grey, MatType.CV_32F), greyBytes = Race.ToMat(Race.Grey, MatType.CV_8U);
        using Mat color = Race.ToMat(Race.Color, MatType.CV_32F), colorBytes = Race.ToMat(Race.Color, MatType.CV_8U);
        using Mat target = new();

        // OpenCV's window is the disc within our square, and its colour distance is a sum where ours is a root mean square.
        var bilateral = new BilateralFilter { Sigma = 2, RangeSigma = 30, Radius = 5 };
        yield return Against(
            "Bilateral, radius 5, colour", bilateral, Race.Color, () => Cv2.BilateralFilter(color, target, 11, 75, 2), 1.5, 3);

        // OpenCV has the unregularised model only, and only for 8-bit colour.
        var plain = new PeronaMalikFilter { Contrast = 10, Time = 5, TimeStep = 0.25, Sigma = 0 };
        void Diffuse() => CvXImgProc.AnisotropicDiffusion(colorBytes, target, alpha: 0.1f, k: 0.05f, niters: 20);
        yield return Against("Perona-Malik, 20 steps, colour", plain, Race.Color, Diffuse, 2, 5);
        yield return Against("The same, ours regularised with sigma 0.6", plain with { Sigma = 0.6 }, Race.Color, Diffuse);

        var gaussian = new GaussianFilter { Sigma = 3 };
        yield return Against(
            "Gaussian, sigma 3", gaussian, Race.Grey, () => Cv2.GaussianBlur(grey, target, new(19, 19), 3), 1, 2);

        Figure Median(string data, Mat source, int side, double? must = null, double? aim = null) => Against(
            $"Median {side}x{side}, {data}",
            new MedianFilter { Radius = side / 2 },
            Race.Grey,
            () => Cv2.MedianBlur(source, target, side),
            must,
            aim);
        yield return Median("float", grey, 3);
        yield return Median("float", grey, 5, 0.7, 1.5);
        yield return Median("8-bit data", greyBytes, 15, 0.7, 1.5);
        yield return Median("8-bit data", greyBytes, 65);

        yield return Race.AgainstNlMeans(
            "ROF to convergence, against grey NL-means", new TotalVariationFilter { Weight = 19 }, Race.Grey, 2, 5);
    }

    private static Figure Against(
        string name, IFilter filter, Image image, Action peer, double? must = null, double? aim = null) =>
        Race.Against(name, () => { image.Through(filter); }, peer, must, aim);
}
