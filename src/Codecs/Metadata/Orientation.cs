using System.Text;
using System.Text.RegularExpressions;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// Applies the EXIF orientation to the pixels on import and resets it. Viewers disagree about the tag in every format
/// but JPEG, and some formats have no place for it; upright pixels show the same way everywhere.
/// </summary>
internal static partial class Orientation
{
    public static Decoded TurnUpright(Decoded image, Work work)
    {
        FileMetadata metadata = image.Metadata;
        TagDirectory? tags = Exif.Parse(metadata.Exif);
        metadata = metadata with { Resolution = metadata.Resolution ?? Exif.ResolutionOf(tags) };
        if (metadata.Exif is null || tags is null || tags.Number(Tag.Orientation, 1) is not (>= 2 and <= 8 and long code))
        {
            return image with { Metadata = metadata };
        }

        bool transposed = code >= 5;
        work.Note($"Turned upright from EXIF orientation {code}.");
        return image with
        {
            Pixels = Turn(image.Pixels, transposed, flipX: code is 2 or 3 or 7 or 8, flipY: code is 3 or 4 or 6 or 7, work),
            Metadata = metadata with
            {
                Exif = Exif.MarkUpright(metadata.Exif, tags, transposed),
                Xmp = metadata.Xmp is null
                    ? null
                    : Encoding.Latin1.GetBytes(XmpOrientation().Replace(Encoding.Latin1.GetString(metadata.Xmp), "1")),
                Resolution = transposed && metadata.Resolution is { } dots ? new(dots.Y, dots.X) : metadata.Resolution,
                VoxelSize =
                    transposed && metadata.VoxelSize is { } size ? size with { X = size.Y, Y = size.X } : metadata.VoxelSize,
            },
        };
    }

    /// <summary>The flips are along the source's axes. One spare plane is passed along, so turning costs little memory.</summary>
    private static Raster Turn(Raster source, bool transposed, bool flipX, bool flipY, Work work)
    {
        Extent size = transposed ? new(source.Height, source.Width, source.Depth) : source.Size;
        int alongX = flipX ? -1 : 1, alongY = flipY ? -source.Width : source.Width;
        int start = (flipX ? source.Width - 1 : 0) + (flipY ? (source.Height - 1) * source.Width : 0);
        (int columnStep, int rowStep) = transposed ? (alongY, alongX) : (alongX, alongY);
        float[][] planes = [.. source.Planes];
        float[] spare = GC.AllocateUninitializedArray<float>(planes[0].Length);
        var tiles = new TileGrid(size with { Z = 1 }, new(256, 256, 1));
        for (int i = 0; i < planes.Length; i++)
        {
            (float[] from, float[] to) = (planes[i], spare);
            Scheduler.For(
                work.Part(0), tiles.Count, _ => tile => CopyTile(from, to, tiles[tile], size.X, start, columnStep, rowStep));
            (planes[i], spare) = (to, from);
        }

        return new Raster(size, source.Channels, source.Range, planes);
    }

    [MethodImpl(Jit.Hot)]
    private static void CopyTile(float[] from, float[] to, Tile tile, int width, int start, int columnStep, int rowStep)
    {
        for (int y = tile.Y; y < tile.Y + tile.Height; y++)
        {
            for (int x = tile.X; x < tile.X + tile.Width; x++)
            {
                to[(y * width) + x] = from[start + (y * rowStep) + (x * columnStep)];
            }
        }
    }

    [GeneratedRegex("""(?<=tiff:Orientation(?:\s?=\s?["']|>))[2-8]""")]
    private static partial Regex XmpOrientation();
}
