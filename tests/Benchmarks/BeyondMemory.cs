using OpenCvSharp;

namespace EdgeSmoothing.Benchmarks;

/// <summary>
/// Invoke-NlMeans from file to file with the heap limited to 512 MB, against a smaller file that stays in memory.
/// </summary>
internal sealed class BeyondMemory : IBenchmark
{
    private const int Side = 1024;

    public IEnumerable<Figure> Measure(Bench bench)
    {
        using var folder = new PhotoFolder(2, i => bench.Photos.Noisy(i == 0 ? 20000 : 8000, i == 0 ? 12000 : 5000), ".tif");
        using (Mat slice = bench.Photos.Noisy(Side, Side, grey: true))
        {
            WriteStack(Path.Join(folder.Path, "stack0.tif"), slice, 1000);
            WriteStack(Path.Join(folder.Path, "stack1.tif"), slice, 100);
        }

        return [.. Compare("240 MP photo", "photo", 6, ""), .. Compare("1000 pages", "stack", 10, ""),
            .. Compare("1000 slices as a volume", "stack", 10, "-Volume")];

        IEnumerable<Figure> Compare(string name, string file, int times, string option)
        {
            ShellRun Run(Shell shell, int number) =>
                shell.Run(
                    folder.Path, $"Import-Image {file}{number}.tif {option} | Invoke-NlMeans | Export-Image clean.tif -Force");
            ShellRun free = Run(bench.Shell, 1);
            ShellRun limited = Run(bench.Shell with { Environment = new() { ["DOTNET_GCHeapHardLimit"] = "20000000" } }, 0);
            yield return new($"{name}: peak anonymous memory", limited.AnonymousMegabytes, "MB", 900)
            {
                LowerIsBetter = true,
                Format = "F0",
            };
            yield return new(
                $"{name}: time per pixel over that in memory", limited.Seconds / times / free.Seconds, "x", 1.5,
                Reference: $"{limited.Seconds:F1} s against {times} x {free.Seconds:F1} s")
            { LowerIsBetter = true };
        }
    }

    /// <summary>Each page is the slice with further noise of its own.</summary>
    private static void WriteStack(string path, Mat slice, int count)
    {
        using Mat noise = new(Side, Side, MatType.CV_16SC1);
        Mat[] pages = [.. Enumerable.Range(0, count).Select(_ =>
        {
            var page = new Mat();
            Cv2.Randn(noise, Scalar.All(0), Scalar.All(Photos.Sigma));
            Cv2.Add(slice, noise, page, dtype: MatType.CV_8U);
            return page;
        })];
        Cv2.ImWrite(path, pages, new ImageEncodingParam(ImwriteFlags.TiffCompression, 1));
        Array.ForEach(pages, page => page.Dispose());
    }
}
