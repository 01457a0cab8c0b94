using EdgeSmoothing.Filters.NonLocal;
using OpenCvSharp;

namespace EdgeSmoothing.Benchmarks;

internal sealed class StructureTextureSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(FreshShell shell)
    {
        Image image = Race.Color;
        using Mat source = Race.ToMat(image, MatType.CV_8U), target = new();
        yield return Race.Against(
            "Default split, colour, against NL-means",
            () => { image.Split(); }, () => Race.OpenCvNlMeans(source, target), 0.4, 1, rounds: 2);

        double Time(RegionCovarianceModel model) =>
            Enumerable.Range(0, 2).Min(_ => Race.Seconds(() => image.Through(new RegionCovarianceFilter { Model = model })));
        Figure Relative(string name, double seconds, double unit, double? must = null) =>
            new($"{name}, time over the default model's", seconds / unit, "x", must, null,
                $"{1000 * seconds:F0} ms against {1000 * unit:F0} ms")
            {
                LowerIsBetter = true,
            };

        double unit = Time(RegionCovarianceModel.KullbackLeibler);
        yield return Relative("Mahalanobis", Time(RegionCovarianceModel.Mahalanobis), unit, must: 5);
        yield return Relative("Sigma points", Time(RegionCovarianceModel.SigmaPoints), unit);
        yield return Relative("Total variation", Race.Seconds(() => image.Split(DecompositionMethod.TotalVariation)), unit);
        yield return Relative("Adaptive window", Race.Seconds(() => image.Split(DecompositionMethod.AdaptiveWindow)), unit);
    }
}
