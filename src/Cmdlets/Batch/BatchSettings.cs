using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>What holds for every file of a batch's source folder. All paths are full ones.</summary>
/// <param name="Destination">The source folder itself for a run in place.</param>
internal sealed record BatchSettings(string Root, string Destination, ExportTarget Target, Recipe Recipe)
{
    public Backups? Backups { get; init; }

    public bool Force { get; init; }

    public double? MinNoise { get; init; }

    public double? MaxMegapixels { get; init; }

    public int Threads { get; init; }

    public bool InPlace => Target.InPlace;
}
