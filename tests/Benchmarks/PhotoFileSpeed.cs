namespace EdgeSmoothing.Benchmarks;

/// <summary>A camera's files: JPEGs against version 1.0.0, each side in a new shell, and TIFF against PNG.</summary>
internal sealed class PhotoFileSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(Bench bench)
    {
        using var jpegs = new PhotoFolder(4, i => bench.Photos.Shot(4000, 3000, first: 7 * i), ".jpg");
        yield return AgainstFirstRelease("Get-ChildItem *.jpg | Invoke-NlMeans", 1.25, 1.7, tries: 3);
        yield return AgainstFirstRelease("Remove-ImageNoise photo0.jpg", 1.2, 2, tries: 2);

        using var large = new PhotoFolder(1, _ => bench.Photos.Shot(6000, 4000));
        using Shell.Session shell = bench.Shell.Open(large.Path);
        shell.Run("$photo = Invoke-NlMeans photo0.png");
        yield return Race.Between(
            "Writing 24 MP as TIFF against PNG",
            () => shell.Time("$photo | Export-Image a.tif -Force"),
            () => shell.Time("$photo | Export-Image a.png -Force"), 0.7, 1, tries: 4);

        Figure AgainstFirstRelease(string pipeline, double must, double aim, int tries)
        {
            double Time(Shell version) => version.Run(jpegs.Path, $"{pipeline} | Export-Image clean -Force").Seconds;
            return Race.Between($"12 MP: {pipeline}", () => Time(bench.Shell), () => Time(bench.FirstRelease), must, aim, tries);
        }
    }
}
