using OpenCvSharp;
using static OpenCvSharp.XImgProc.CvXImgProc;

namespace EdgeSmoothing.Benchmarks;

/// <summary>
/// The guided and global smoothers against the same filters in OpenCV, which gets the 8-bit pictures it likes best.
/// </summary>
internal sealed class SmootherSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(Bench bench)
    {
        using var race = new Race(bench);
        using Mat guide = race.Colour.Clone();
        (Mat colour, Mat target) = (race.Colour, race.Target);
        Figure Against(string command, Action peer, int tries = 6) => race.Against($"$colour | {command}", peer, 1.5, 3, tries);
        yield return Against("Invoke-GuidedFilter -Radius 8 -RangeSigma 20", () => GuidedFilter(colour, colour, target, 8, 400));
        yield return Against("Invoke-GuidedFilter -Radius 64 -RangeSigma 20", () =>
            GuidedFilter(colour, colour, target, 64, 400));
        yield return Against(
            "Invoke-GuidedFilter -Radius 8 -RangeSigma 20 -Guide $colour", () => GuidedFilter(guide, colour, target, 8, 400));
        yield return Against(
            "Invoke-BilateralFilter -Sigma 3 -RangeSigma 25 -Radius 5 -Guide $colour",
            () => JointBilateralFilter(guide, colour, target, 11, 25, 3));
        yield return Against("Invoke-RollingGuidanceFilter", () => RollingGuidanceFilter(colour, target), tries: 3);
        yield return Against("Invoke-WlsSmoothing -Lambda 200 -RangeSigma 8", () =>
            FastGlobalSmootherFilter(colour, colour, target, 200, 8), tries: 12);
        yield return Against("Invoke-L0Smoothing -Lambda 0.02", () => L0Smooth(colour, target), tries: 1);
    }
}
