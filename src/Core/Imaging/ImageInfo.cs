using System.Collections.ObjectModel;

namespace EdgeSmoothing.Imaging;

/// <summary>Everything about an <see cref="Image"/> but its samples.</summary>
internal sealed record ImageInfo(string Name, SampleType SampleType)
{
    public string? SourcePath { get; init; }

    public ImageFormat? Format { get; init; }

    public bool IsVolume { get; init; }

    public ImageMetadata? Metadata { get; init; }

    public IReadOnlyList<HistoryStep> History { get; init; } = ReadOnlyCollection<HistoryStep>.Empty;

    public IReadOnlyDictionary<string, Image> Maps { get; init; } = ReadOnlyDictionary<string, Image>.Empty;
}
