namespace EdgeSmoothing.Imaging;

/// <summary>What is filtered or measured as one: a page, or a whole volume.</summary>
/// <param name="Color">The grey or RGB channels as they are in the image.</param>
internal sealed record ImagePart(Raster Color, Raster? Alpha)
{
    public static IReadOnlyList<ImagePart> Split(Image image, bool asVolume)
    {
        int slices = asVolume ? image.Depth : 1;
        return [.. Enumerable.Range(0, image.Depth / slices).Select(z => new ImagePart(
            image.Pixels.Select(z, slices, 0, image.ColorChannels),
            image.HasAlpha ? image.Pixels.Select(z, slices, image.ColorChannels, 1) : null))];
    }

    /// <summary>The colour channels made safe to compute with; see <see cref="HiddenPixels"/>.</summary>
    public Raster Visible(Work work) => HiddenPixels.Replace(Color, Alpha, work);

    public Raster WithAlpha(Raster color) => Alpha is null ? color : color.AppendChannels(Alpha);
}
