namespace EdgeSmoothing.Codecs;

/// <summary>
/// Applies the orientation to the pixels on import and resets it. Viewers disagree about the tag in every format but JPEG,
/// and some formats have no place for it; upright pixels show the same way everywhere.
/// </summary>
internal static class Orientation
{
    public static Decoded TurnUpright(Decoded image, Work work)
    {
        TagDirectory? tags = Exif.Parse(image.Metadata.Exif);
        FileMetadata stored = image.Metadata with { Resolution = Choose(image.Metadata, Exif.ResolutionOf(tags)) };

        // XMP counts only where no tag speaks. It is reset in any case, since the tag may not reach every format.
        TagDirectory? own = (stored.Extras as TiffMetadata)?.PageTags[0] ?? tags;
        long code = own?[Tag.Orientation] is null ? Xmp.OrientationOf(stored.Xmp) ?? 1 : own.Number(Tag.Orientation, 1);
        FileMetadata metadata = stored with { Xmp = Xmp.MarkUpright(stored.Xmp) };
        if (code is < 2 or > 8)
        {
            return image with { Metadata = metadata };
        }

        var turn = new Turn((int)code);
        work.Note($"Turned upright from orientation {code}.");
        return image with
        {
            Pixels = turn.Apply(image.Pixels, consume: true, work),
            Metadata = metadata with
            {
                Exif = metadata.Exif is null || tags is null
                    ? metadata.Exif
                    : Exif.MarkUpright(metadata.Exif, tags, turn.Transposes),
                IsAsStored = false,
                Xmp = Xmp.Turned(metadata.Xmp, turn, work),
                Resolution = turn.Transposes && metadata.Resolution is { } dots ? new(dots.Y, dots.X) : metadata.Resolution,
                VoxelSize =
                    turn.Transposes && metadata.VoxelSize is { } size
                        ? new(size.Y, size.X, size.Z, size.Unit)
                        : metadata.VoxelSize,
                Jpeg = turn.Transposes ? metadata.Jpeg?.Transposed() : metadata.Jpeg,
                AsStored = stored.Extras is JpegMetadata { HasAlignedPictures: true } ? (turn, stored) : null,
            },
        };
    }

    /// <summary>Between a format's own resolution and EXIF's. Programs write 72 or 96 dpi when they know none.</summary>
    private static Resolution? Choose(FileMetadata metadata, Resolution? inExif) =>
        metadata.Resolution is null or { X: 72 or 96 } && inExif is { X: not (72 or 96) }
            ? inExif
            : metadata.Resolution ?? inExif;
}
