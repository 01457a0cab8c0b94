using OpenCvSharp;

namespace EdgeSmoothing.Benchmarks;

/// <summary>The main job, file to file, in a new shell each time, against a read, denoise, write loop in OpenCV.</summary>
internal sealed class PipelineSpeed : IBenchmark
{
    private const int Files = 20;

    public IEnumerable<Figure> Measure(FreshShell shell)
    {
        yield return MainJob(shell, Race.Side, rounds: 1) with { Must = 3 };

        // Here compiling the shell's and the module's code is a third of the time.
        yield return MainJob(shell, side: 500, rounds: 5) with { Aim = 3 };
    }

    private static Figure MainJob(FreshShell shell, int side, int rounds)
    {
        using var folder = new PhotoFolder(Pictures.Scene(side, side), Files);
        return Race.Against(
            $"Defaults, {Files} colour PNGs of {side}x{side}",
            () => shell.Run(folder.Path, "Get-ChildItem *.png | Invoke-NlMeans | Export-Image clean -Force").Seconds,
            () => Race.Seconds(() =>
            {
                foreach (string path in Directory.GetFiles(folder.Path))
                {
                    using Mat source = Cv2.ImRead(path), target = new();
                    Race.OpenCvNlMeans(source, target);
                    Cv2.ImWrite(Path.Join(folder.Path, "clean", Path.GetFileName(path)), target);
                }
            }),
            must: null,
            aim: null,
            rounds);
    }
}
