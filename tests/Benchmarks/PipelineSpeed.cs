using OpenCvSharp;

namespace EdgeSmoothing.Benchmarks;

/// <summary>The main job, file to file, in a new shell each time, against a read, denoise, write loop in OpenCV.</summary>
internal sealed class PipelineSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(Bench bench)
    {
        yield return MainJob(bench, count: 8, Race.Side, tries: 1) with { Must = 3 };
        yield return MainJob(bench, count: 20, side: 500, tries: 5) with { Must = 3, Aim = 4 };
    }

    private static Figure MainJob(Bench bench, int count, int side, int tries)
    {
        using var folder = new PhotoFolder(count, i => bench.Photos.Noisy(side, side, first: i));
        return Race.Between(
            $"Defaults, {count} colour PNGs of {side}x{side}",
            () => bench.Shell.Run(folder.Path, "Get-ChildItem *.png | Invoke-NlMeans | Export-Image clean -Force").Seconds,
            () => Race.Seconds(() =>
            {
                foreach (string path in Directory.GetFiles(folder.Path))
                {
                    using Mat source = Cv2.ImRead(path), target = new();
                    Race.NlMeans(source, target);
                    Cv2.ImWrite(Path.Join(folder.Path, "clean", Path.GetFileName(path)), target);
                }
            }),
            must: null,
            aim: null,
            tries);
    }
}
