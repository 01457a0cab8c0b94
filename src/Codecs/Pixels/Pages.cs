namespace EdgeSmoothing.Codecs;

internal static class Pages
{
    /// <summary>One stack if all the pages are alike, with the first page's metadata; otherwise the pages one by one.</summary>
    public static IReadOnlyList<Decoded> Stack(IReadOnlyList<Decoded> pages, Func<Decoded, object>? alsoAlikeIn = null)
    {
        bool alike = pages.DistinctBy(page =>
            (page.Pixels.Size, page.Pixels.Channels, page.SampleType, page.Metadata.StoredMaximum,
                alsoAlikeIn?.Invoke(page))).Count() == 1;
        return alike ? [pages[0] with { Pixels = Raster.Stack([.. pages.Select(page => page.Pixels)]) }] : pages;
    }

    /// <summary>Signed and float samples get their nominal range once all of them are known.</summary>
    public static Decoded WithMeasuredRange(Decoded image) => image.SampleType.IsUnsigned()
        ? image
        : image with
        {
            Pixels =
            image.Pixels.WithRange(IntensityRange.Of(image.SampleType, image.Pixels.Planes, image.Metadata.NoData))
        };
}
