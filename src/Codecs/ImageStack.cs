using System.Text.RegularExpressions;

namespace EdgeSmoothing.Codecs;

/// <summary>Makes one volume of the slices in many files.</summary>
internal static partial class ImageStack
{
    /// <summary>Orders names as people count: slice2 before slice10, in any case.</summary>
    public static IComparer<string> NaturalOrder { get; } = Comparer<string>.Create((a, b) =>
        Pieces().Matches(a).Zip(Pieces().Matches(b), (x, y) => Compare(x.Value, y.Value))
            .FirstOrDefault(order => order != 0) is not 0 and int first
            ? first
            : string.CompareOrdinal(a, b));

    /// <summary>It is named after its folder, and takes its spacing and calibration from the first slice.</summary>
    public static Image Of(IReadOnlyList<Image> slices, double? maxMegapixels, Work work)
    {
        Image first = slices[0];
        if (slices.FirstOrDefault(slice => Kind(slice) != Kind(first)
            || slice.PageAxes.All.Any(axis => axis.Name is not (Axis.Slices or Axis.Unknown))) is { } odd)
        {
            throw new ImageException(
                ImageError.ImageMismatch,
                Kind(odd) == Kind(first)
                    ? $"'{odd.SourcePath ?? odd.Name}' has the axes {odd.Axes}, and is no slice"
                    : $"'{odd.SourcePath ?? odd.Name}' is {Kind(odd)}, but '{first.Name}' is {Kind(first)}");
        }

        Raster pixels = Raster.Stack([.. slices.Select(slice => slice.Pixels)]);
        if (pixels.Size.Count > maxMegapixels * 1e6)
        {
            throw new ImageException(ImageError.ImageTooLarge, "its slices together are over -MaxMegapixels");
        }

        var source = first.Info.Metadata as FileMetadata;
        var metadata = new FileMetadata
        {
            VoxelSize = first.VoxelSize,
            Calibration = first.Calibration,
            NoData = first.NoData,
            HasBand = source?.HasBand == true,
            Icc = source?.Icc,
            Resolution = source?.Resolution,
            StoredMaximum = source?.StoredMaximum,
        };
        string name = Path.GetFileName(Path.GetDirectoryName(first.SourcePath)) is { Length: > 0 } folder ? folder : "stack";
        work.Note($"Stacked {pixels.Depth} slices, from {first.Name} to {slices[^1].Name}.");
        return new(
            first.SampleType.IsUnsigned()
                ? pixels
                : pixels.WithRange(IntensityRange.Of(first.SampleType, pixels.Planes, first.NoData)),
            new ImageInfo(name + ".tif", first.SampleType) { IsVolume = pixels.Depth > 1, Metadata = metadata });
    }

    private static string Kind(Image slice) =>
        $"{slice.Width} x {slice.Height} with {slice.Channels} channel(s) of {slice.SampleType}"
        + (slice.SampleType.IsUnsigned() && !slice.Pixels.Range.IsNominal ? $" up to {slice.White}" : "")
        + (slice.Calibration is { } calibration ? $", calibrated as {calibration}" : "");

    private static int Compare(string a, string b) => char.IsAsciiDigit(a[0]) && char.IsAsciiDigit(b[0])
        ? string.CompareOrdinal(a.PadLeft(b.Length, '0'), b.PadLeft(a.Length, '0'))
        : string.Compare(a, b, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex("[0-9]+|[^0-9]+")]
    private static partial Regex Pieces();
}
