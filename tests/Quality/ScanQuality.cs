using EdgeSmoothing.Filters.NoiseRemoval;
using EdgeSmoothing.Filters.Scans;

namespace EdgeSmoothing.Quality;

/// <summary>Impulses, specks and stripes, with no parameters.</summary>
internal sealed class ScanQuality : IQualitySuite
{
    public IEnumerable<Figure> Measure(DataSets data)
    {
        var removal = new NoiseRemovalFilter();
        yield return new("impulses", DataSets.Psnrs(data.Pairs("degraded/impulses"), removal).Average(), "dB", 36.5, 40);
        yield return new("specks", DataSets.Psnrs(data.Pairs("degraded/specks"), removal).Average(), "dB", 22.3, 24);

        var unstriped = data.Pairs("degraded/banding").Select(pair => (pair.Noisy.Through(new BandingFilter()), pair.Clean));
        yield return new("banding, then Remove-ImageNoise", DataSets.Psnrs(unstriped, removal).Average(), "dB", 35.5);
        Image[] clean = [.. data.Kodak, .. data.Set12, .. data.ReadAll("busy", "*.png")];
        double worst = DataSets.Psnrs(clean.Zip(clean), new BandingFilter()).Min();
        yield return new("clean photos through Remove-ImageBanding, worst (at most 99)", Math.Min(99, worst), "dB", 45);
    }
}
