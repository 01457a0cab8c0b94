namespace EdgeSmoothing.Imaging;

/// <summary>
/// Planar samples in their own units: one plane per slice and channel. Whoever allocates a raster fills it; after
/// that it never changes, so rasters and images share planes freely.
/// </summary>
internal sealed class Raster
{
    private readonly Plane<float>[] _planes;

    /// <param name="planes">Slice by slice, and within a slice channel by channel.</param>
    public Raster(Extent size, int channels, IntensityRange range, Plane<float>[] planes)
    {
        if (size.X < 1 || size.Y < 1 || size.Z < 1 || channels < 1 || planes.Length != size.Z * channels
            || planes.Any(plane => plane.Length != (long)size.X * size.Y))
        {
            throw new ArgumentException("The planes do not match the raster's size.", nameof(planes));
        }

        Size = size;
        Channels = channels;
        Range = range;
        _planes = planes;
    }

    public Extent Size { get; }

    public int Width => Size.X;

    public int Height => Size.Y;

    public int Depth => Size.Z;

    public int Channels { get; }

    public IntensityRange Range { get; }

    public IReadOnlyList<Plane<float>> Planes => _planes;

    /// <summary>
    /// For a raster handed to a filter: per slice, the pixels that are transparent or not a number, and whose samples
    /// are stand-ins. Measurements skip them. Null when every pixel is real.
    /// </summary>
    public Plane<bool>[]? Hidden { get; init; }

    /// <summary>Whether there are neighbours across slices.</summary>
    public bool IsVolume => Depth > 1;

    /// <summary>A raster whose samples are all still to be written.</summary>
    public static Raster Allocate(Extent size, int channels, IntensityRange range)
    {
        var planes = new Plane<float>[checked(size.Z * channels)];
        for (int i = 0; i < planes.Length; i++)
        {
            planes[i] = new(checked(size.X * size.Y), planes.Length, cleared: false);
        }

        return new Raster(size, channels, range, planes);
    }

    /// <summary>Joins rasters of one width, height and channel count into a stack.</summary>
    public static Raster Stack(IReadOnlyList<Raster> parts) => new(
        parts[0].Size with { Z = parts.Sum(part => part.Depth) },
        parts[0].Channels,
        parts[0].Range,
        [.. parts.SelectMany(part => part.Planes)]);

    /// <summary>The same with a range that spans all of theirs.</summary>
    public static Raster StackSpanning(IReadOnlyList<Raster> parts) =>
        Stack(parts).WithRange(new(parts.Min(part => part.Range.Low), parts.Max(part => part.Range.High)));

    /// <summary>One slice, sharing this raster's planes.</summary>
    public Raster Page(int z) =>
        new(Size with { Z = 1 }, Channels, Range, [.. Enumerable.Range(0, Channels).Select(channel => Plane(channel, z))])
        {
            Hidden = Hidden is null ? null : [Hidden[z]],
        };

    /// <summary>A copy of a box of pixels.</summary>
    public Raster Crop(Tile box)
    {
        Raster crop = Allocate(box.Size, Channels, Range);
        for (int plane = 0; plane < box.Depth * Channels; plane++)
        {
            (int z, int channel) = Math.DivRem(plane, Channels);
            for (int y = 0; y < box.Height; y++)
            {
                Row(channel, box.Y + y, box.Z + z).Slice(box.X, box.Width).CopyTo(crop.Row(channel, y, z));
            }
        }

        return crop;
    }

    public Raster AllocateLike() => Allocate(Size, Channels, Range);

    [MethodImpl(Jit.Inline)]
    public Plane<float> Plane(int channel, int z) => _planes[(z * Channels) + channel];

    [MethodImpl(Jit.Inline)]
    public Span<float> Row(int channel, int y, int z) => Plane(channel, z).Span.Slice(y * Width, Width);

    /// <summary>Which pixels of one row of a tile are hidden; empty when the raster has none.</summary>
    public ReadOnlySpan<bool> HiddenRow(Tile tile, int y, int z) =>
        Hidden is null ? [] : Hidden[tile.Z + z].Span.Slice(((tile.Y + y) * Width) + tile.X, tile.Width);

    /// <summary>Whether any pixel of a tile is hidden, or with <paramref name="hidden"/> false, visible.</summary>
    public bool AnyPixel(Tile tile, bool hidden)
    {
        for (int line = 0; Hidden is not null && line < tile.Height * tile.Depth; line++)
        {
            if (HiddenRow(tile, line % tile.Height, line / tile.Height).Contains(hidden))
            {
                return true;
            }
        }

        return Hidden is null && !hidden;
    }

    public Raster WithRange(IntensityRange range) => new(Size, Channels, range, [.. Planes]);

    /// <summary>A run of slices and of channels, sharing this raster's planes.</summary>
    public Raster Select(int firstSlice, int slices, int firstChannel, int channels) => new(
        Size with { Z = slices },
        channels,
        Range,
        [.. Enumerable.Range(firstSlice, slices)
            .SelectMany(z => Enumerable.Range(firstChannel, channels).Select(c => Plane(c, z)))]);

    /// <summary>This raster's channels followed by another's, sharing the planes of both.</summary>
    public Raster AppendChannels(Raster other) => new(
        Size,
        Channels + other.Channels,
        Range,
        [.. Planes.Chunk(Channels).Zip(other.Planes.Chunk(other.Channels))
            .SelectMany(slice => slice.First.Concat(slice.Second))]);
}
