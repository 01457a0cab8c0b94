namespace EdgeSmoothing.Codecs;

/// <summary>Cuts the same rectangle from every page of an image, and keeps its metadata true.</summary>
internal static class ImageCrop
{
    public static Image Of(Image image, Tile region, string stepName)
    {
        if ((long)region.X + region.Width > image.Width || (long)region.Y + region.Height > image.Height)
        {
            throw new ImageException(
                ImageError.ImageMismatch,
                $"-Region {region.X}, {region.Y}, {region.Width}, {region.Height} reaches beyond its {image.SizeText} pixels");
        }

        int[] numbers = [region.X, region.Y, region.Width, region.Height];
        Raster pixels = image.Pixels.Crop(region with { Z = 0, Depth = image.Depth });
        ImageInfo info = image.After(new(stepName, [new("Region", string.Join(',', numbers))]), pixels).Info with
        {
            Crop = region with { X = region.X + (image.Info.Crop?.X ?? 0), Y = region.Y + (image.Info.Crop?.Y ?? 0) },
            Metadata = image.Info.Metadata is FileMetadata file ? Cropped(file, region) : image.Info.Metadata,
        };

        // A PDF would stretch the crop over the place of the whole image.
        return new(pixels, info.Format == ImageFormat.Pdf
            ? info with { Name = ImageNames.Split(info.Name).Stem + ".png", Format = null }
            : info);
    }

    /// <summary>EXIF and XMP give the whole picture's size, its thumbnail and the places of faces in it.</summary>
    private static FileMetadata Cropped(FileMetadata whole, Tile region)
    {
        (FormatExtras? extras, string? lost) = whole.Extras?.Cropped(region) ?? (null, null);
        string?[] dropped = [whole.Exif is null ? null : "EXIF data", whole.Xmp is null ? null : "XMP data", lost];
        return whole with
        {
            Exif = null,
            Xmp = null,
            AsStored = null,
            WebPBytes = null,
            Extras = extras,
            LeftBehind = [.. whole.LeftBehind, .. dropped.OfType<string>()],
        };
    }
}
