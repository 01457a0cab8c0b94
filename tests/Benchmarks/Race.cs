using System.Diagnostics;
using OpenCvSharp;

namespace EdgeSmoothing.Benchmarks;

/// <summary>
/// Times the module in a shell and a peer in alternating tries, as many for each, and compares the best time of each. On a shared
/// machine the speed drifts from minute to minute; taking turns exposes both sides to the same drift.
/// </summary>
internal sealed class Race : IDisposable
{
    public const int Side = 2000;

    private readonly PhotoFolder _folder;

    /// <summary>The shell has the two standard pictures as $grey and $colour.</summary>
    public Race(Bench bench)
    {
        (Grey, Colour) = (bench.Photos.Noisy(Side, Side, grey: true), bench.Photos.Noisy(Side, Side));
        _folder = new(2, i => (i == 0 ? Grey : Colour).Clone());
        Shell = bench.Shell.Open(_folder.Path);
        Shell.Run("$grey, $colour = Import-Image photo0.png, photo1.png");
    }

    public Mat Grey { get; }

    public Mat Colour { get; }

    /// <summary>For the peer's results.</summary>
    public Mat Target { get; } = new();

    public Shell.Session Shell { get; }

    /// <summary>Our speed as a multiple of the peer's, for contestants that report their own seconds.</summary>
    public static Figure Between(string name, Func<double> ours, Func<double> peer, double? must, double? aim, int tries)
    {
        double ourBest = double.MaxValue, peerBest = double.MaxValue;
        for (int i = 0; i < tries; i++)
        {
            (ourBest, peerBest) = (Math.Min(ourBest, ours()), Math.Min(peerBest, peer()));
        }

        return new(name, peerBest / ourBest, "x", must, aim, $"{1000 * ourBest:F1} ms against {1000 * peerBest:F1} ms");
    }

    public static double Seconds(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>OpenCV's NL-means, the yardstick for most filters, at about the strength that the noise needs.</summary>
    public static void NlMeans(Mat source, Mat target) => OpenCv.NlMeans(source, target, source.Channels() == 1 ? 22 : 12);

    public static Mat Floats(Mat bytes)
    {
        var floats = new Mat();
        bytes.ConvertTo(floats, MatType.CV_32FC(bytes.Channels()));
        return floats;
    }

    public Figure Against(string pipeline, Action peer, double? must = null, double? aim = null, int tries = 6) =>
        Between(pipeline, () => Shell.Time(pipeline), () => Seconds(peer), must, aim, tries);

    public Figure AgainstNlMeans(string pipeline, double? must = null, double? aim = null, int tries = 4) => Against(
        pipeline,
        () => NlMeans(pipeline.StartsWith("$grey", StringComparison.Ordinal) ? Grey : Colour, Target), must, aim, tries);

    /// <summary>One of our pipelines against another.</summary>
    public Figure Against(string name, string ours, string other, double? must = null, double? aim = null, int tries = 6) =>
        Between(name, () => Shell.Time(ours), () => Shell.Time(other), must, aim, tries);

    public void Dispose() => Array.ForEach<IDisposable>([Shell, _folder, Grey, Colour, Target], part => part.Dispose());
}
