using EdgeSmoothing.Metrics;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Comparison;

/// <summary>One part of an image in every layer: before, after, what was removed, and the maps.</summary>
/// <param name="Reduction">How many of the image's pixels each of these stands for, along a side.</param>
internal sealed record ComparisonView(
    Tile Region, int Reduction, Raster? Before, Raster After, IReadOnlyList<(string Name, Raster Picture)> Layers);

/// <summary>All that a report shows of one result. It holds only small pictures, so the images themselves can go.</summary>
internal sealed record ComparisonItem(ComparisonLabel Label, string Facts)
{
    public string BeforeName { get; init; } = "";

    public QualityMeasurement? BeforeQuality { get; init; }

    public QualityMeasurement? Quality { get; init; }

    /// <summary>The whole picture; then, unless that is shown pixel for pixel, a crop that is.</summary>
    public IReadOnlyList<ComparisonView> Views { get; init; } = [];

    /// <param name="source">The image that the result was made from, if it is known.</param>
    /// <param name="previewSide">The longest side of the whole picture; 0 for no pictures.</param>
    public static ComparisonItem Create(
        ComparisonLabel label, Image result, Image? source, Image? reference, int previewSide, int cropSide, Work work)
    {
        var item = new ComparisonItem(label, Describe(result))
        {
            BeforeName = source is not null ? "Source" : "Reference",
            Quality = reference is null ? null : QualityMeasurement.Of(result, reference, work.Part(0.4)),
            BeforeQuality = reference is null || source is null ? null : QualityMeasurement.Of(source, reference, work.Part(0.4)),
        };
        if (previewSide == 0)
        {
            return item;
        }

        Image? before = source ?? reference, removed = before is null ? null : Preview.Removed(before, result);
        IntensityRange display = Preview.DisplayRange(result);
        List<(string Name, Image Image)> layers =
        [
            .. result.Maps.Where(map => map.Value.Pixels.Size == result.Pixels.Size && map.Key != NoiseMap.Name)
                .Select(map => (map.Key, map.Value)),
        ];
        if ((result.Maps.GetValueOrDefault(NoiseMap.Name) ?? (source is null ? null : NoiseOf(source, work))) is { } noise)
        {
            layers.Insert(0, (FormattableString.Invariant($"Noise, white {noise.White:G3}"), noise));
        }

        if (removed is not null)
        {
            string what = source is null ? "Difference" : "Removed";
            double gain = (display.High - display.Low) / (removed.White - removed.Black);
            layers.Insert(0, (FormattableString.Invariant($"{what} x{gain:0.#}"), removed));
        }

        int reduction = Preview.Reduction(result, previewSide);
        ComparisonView whole = View(new Tile(0, 0, 0, result.Width, result.Height, 1), reduction);
        return item with
        {
            Facts = item.Facts + (display == result.Pixels.Range ? "" : ", brightened for display"),
            Views = reduction == 1 ? [whole] : [whole, View(Preview.BusiestRegion(removed ?? result, cropSide), 1)],
        };

        ComparisonView View(Tile region, int by) => new(
            region,
            by,
            before is null ? null : Preview.Render(before, InUnitsOf(before, result, display), region, by, work.Part(0.02)),
            Preview.Render(result, display, region, by, work.Part(0.02)),
            [.. layers.Select(
                layer => (layer.Name, Preview.Render(layer.Image, layer.Image.Pixels.Range, region, by, work.Part(0.02))))]);
    }

    /// <summary>The noise map of the page that is shown.</summary>
    private static Image NoiseOf(Image source, Work work)
    {
        var page = new Image(source.Pixels.Page(source.Depth / 2), source.Info with { IsVolume = false });
        return NoiseMeasurement.Of(page, NoiseMethod.Auto, work.Part(0), includeMap: true).Maps[NoiseMap.Name];
    }

    private static IntensityRange InUnitsOf(Image image, Image owner, IntensityRange range)
    {
        IntensityRange from = owner.Pixels.Range, to = ImagePair.CommonRange(image, owner);
        return new(
            to.Low + ((range.Low - from.Low) / from.Level * to.Level),
            to.Low + ((range.High - from.Low) / from.Level * to.Level));
    }

    private static string Describe(Image image) =>
        $"{image.Width} x {image.Height}, {image.Channels} channel(s) of {image.SampleType}"
        + (image.Depth > 1 ? $", {(image.IsVolume ? "slice" : "page")} {(image.Depth / 2) + 1} of {image.Depth}" : "");
}
