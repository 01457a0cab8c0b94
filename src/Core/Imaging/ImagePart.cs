namespace EdgeSmoothing.Imaging;

/// <summary>What is filtered or measured as one: a page, or a volume.</summary>
/// <param name="Color">The grey or RGB channels as they are in the image.</param>
/// <param name="Extra">The channel after them, if there is one.</param>
/// <param name="Pages">Which of the image's pages it is.</param>
internal sealed record ImagePart(Raster Color, Raster? Extra, int[] Pages)
{
    private bool HasAlpha { get; init; }

    private float? NoData { get; init; }

    public static IReadOnlyList<ImagePart> Split(Image image, bool asVolumes)
    {
        float? noData = (float?)image.NoData ?? (image.IsVolume && ZeroMask.IsIn(image.Pixels) ? 0 : null);
        IEnumerable<int[]> groups = asVolumes ? image.PageAxes.Volumes() : Enumerable.Range(0, image.Depth).Chunk(1);
        return [.. groups.Select(pages => Of(image, pages) with { NoData = noData })];
    }

    /// <summary>All the pages, for a step that treats each sample by itself.</summary>
    public static ImagePart Whole(Image image) => Of(image, [.. Enumerable.Range(0, image.Depth)]);

    /// <summary>Puts the pages of one raster for each part back in the image's order.</summary>
    public static Raster Assemble(IReadOnlyList<ImagePart> parts, IReadOnlyList<Raster> results) => Raster.Stack(
    [
        .. parts.Zip(results).SelectMany(pair => pair.First.Pages.Select((page, z) => (page, pair.Second.Page(z))))
            .OrderBy(entry => entry.page).Select(entry => entry.Item2),
    ]);

    /// <summary>The colour channels made safe to compute with; see <see cref="HiddenPixels"/>.</summary>
    public Raster Visible(Work work) => HiddenPixels.Replace(Color, HasAlpha ? Extra : null, NoData, work);

    /// <summary>The same pages of another image, or its only page as often.</summary>
    public ImagePart MatchIn(Image other) =>
        Of(other, other.Depth == 1 ? new int[Pages.Length] : Pages) with { NoData = (float?)other.NoData };

    public Raster WithExtra(Raster color) => Extra is null ? color : color.AppendChannels(Extra);

    /// <summary>The fourth band as a grey part of its own; null if there is none.</summary>
    public ImagePart? Band() => Extra is null || HasAlpha ? null : this with { Color = Extra, Extra = null };

    private static ImagePart Of(Image image, int[] pages)
    {
        Raster all = Raster.Stack([.. pages.Select(image.Pixels.Page)]);
        int colors = image.ColorChannels;
        return new(all.Select(0, all.Depth, 0, colors), colors < all.Channels ? all.Select(0, all.Depth, colors, 1) : null, pages)
        {
            HasAlpha = image.HasAlpha,
        };
    }
}
