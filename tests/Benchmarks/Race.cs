using System.Diagnostics;
using System.Runtime.InteropServices;
using OpenCvSharp;

namespace EdgeSmoothing.Benchmarks;

/// <summary>
/// Times us and a peer in alternating rounds and compares the best time of each. On a shared machine the speed drifts
/// from minute to minute; taking turns exposes both sides to the same drift.
/// </summary>
internal static class Race
{
    public const int Side = 2000;
    public const double Sigma = 25;

    /// <summary>The standard input: the scene with noise, as an 8-bit file would hold it.</summary>
    public static Image Grey => field ??= Pictures.Scene(Side, Side, channels: 1).Noisy(Sigma).Rounded();

    public static Image Color => field ??= Pictures.Scene(Side, Side).Noisy(Sigma).Rounded();

    /// <summary>Our speed as a multiple of the peer's.</summary>
    public static Figure Against(
        string name, Action ours, Action peer, double? must = null, double? aim = null, int rounds = 3) =>
        Against(name, () => Math.Min(Seconds(ours), Seconds(ours)), () => Seconds(peer), must, aim, rounds);

    /// <summary>The same, for contestants that report their own seconds.</summary>
    public static Figure Against(string name, Func<double> ours, Func<double> peer, double? must, double? aim, int rounds)
    {
        double ourBest = double.MaxValue, peerBest = double.MaxValue;
        for (int round = 0; round < rounds; round++)
        {
            (ourBest, peerBest) = (Math.Min(ourBest, ours()), Math.Min(peerBest, peer()));
        }

        return new(name, peerBest / ourBest, "x", must, aim, $"{1000 * ourBest:F1} ms against {1000 * peerBest:F1} ms");
    }

    /// <summary>OpenCV's NL-means with its default 7×7 patches in a 21×21 window: the yardstick for most filters.</summary>
    public static void OpenCvNlMeans(Mat source, Mat target)
    {
        if (source.Channels() == 1)
        {
            Cv2.FastNlMeansDenoising(source, target, h: 22);
        }
        else
        {
            Cv2.FastNlMeansDenoisingColored(source, target, h: 12, hColor: 12);
        }
    }

    /// <summary>A filter against <see cref="OpenCvNlMeans"/> on the same image.</summary>
    public static Figure AgainstNlMeans(string name, IFilter filter, Image image, double? must = null, double? aim = null)
    {
        using Mat source = ToMat(image, MatType.CV_8U), target = new();
        return Against(name, () => { image.Through(filter); }, () => OpenCvNlMeans(source, target), must, aim);
    }

    public static double Seconds(Action action)
    {
        GC.Collect();
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <param name="depth">A depth such as <see cref="MatType.CV_8U"/>.</param>
    public static Mat ToMat(Image image, int depth)
    {
        Mat[] planes = [.. Enumerable.Range(0, image.Channels).Reverse().Select(channel =>
        {
            var plane = new Mat(image.Height, image.Width, MatType.CV_32FC1);
            Marshal.Copy(image.GetPlane(channel), 0, plane.Data, image.Width * image.Height);
            return plane;
        })];
        var merged = new Mat();
        Cv2.Merge(planes, merged);
        merged.ConvertTo(merged, MatType.MakeType(depth, image.Channels));
        Array.ForEach(planes, plane => plane.Dispose());
        return merged;
    }
}
