namespace EdgeSmoothing.Benchmarks;

/// <summary>What a script pays once: the import, and compiling the code for its first small image.</summary>
internal sealed class ColdStart : IBenchmark
{
    private const int Rounds = 5;

    public IEnumerable<Figure> Measure(FreshShell shell)
    {
        using var folder = new PhotoFolder(Pictures.Scene(500, 500), 1);
        const string Job = "Get-ChildItem *.png | Invoke-NlMeans | Export-Image clean -Force";
        ShellRun[] first = [.. Enumerable.Range(0, Rounds).Select(_ => shell.Run(folder.Path, Job))];
        double again = Enumerable.Range(0, Rounds).Min(_ => shell.Run(folder.Path, Job, preparation: Job).Seconds);
        yield return Time("Import-Module", first.Min(run => run.ImportSeconds));
        yield return Time("Import and one 500x500 PNG, file to file", first.Min(run => run.ImportSeconds + run.Seconds));
        yield return Time("The same file again in that shell", again);
    }

    private static Figure Time(string name, double seconds) => new(name, 1000 * seconds, "ms") { Format = "F0" };
}
