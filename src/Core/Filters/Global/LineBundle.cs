namespace EdgeSmoothing.Filters.Global;

/// <summary>
/// Some neighbouring lines of a raster along one axis, side by side in scratch so that each lane of a vector follows one line.
/// A tile of <see cref="Grid"/> says which.
/// </summary>
/// <param name="axis">0 for rows, 1 for columns, and 2 for lines across the slices.</param>
internal sealed class LineBundle(Scratch scratch, int planes, Extent image, int axis)
{
    private readonly FloatBuffer _buffer = scratch.Floats((long)planes * LengthAlong(image, axis) * LinesAlong(axis));

    public int Length { get; } = LengthAlong(image, axis);

    /// <summary>How many lines lie side by side, and so how far apart a line's samples are.</summary>
    public int Lines { get; } = LinesAlong(axis);

    public static TileGrid Grid(Extent image, int axis) => new(image, axis switch
    {
        0 => new(image.X, LinesAlong(axis), 1),
        1 => new(LinesAlong(axis), image.Y, 1),
        _ => new(LinesAlong(axis), 1, image.Z),
    });

    public Span<float> Plane(int plane) => _buffer.Span.Slice(plane * Length * Lines, Length * Lines);

    /// <summary>The address of plane 0, checked for every plane.</summary>
    public unsafe float* Start() => _buffer.Address(0, planes * Length * Lines);

    /// <summary>Lanes beyond the tile's lines become 0, so that nothing of an earlier tile reaches this one.</summary>
    [MethodImpl(Jit.Hot)]
    public void Load(int plane, Raster source, int channel, Tile tile)
    {
        Span<float> lines = Plane(plane);
        if (axis == 0)
        {
            Span<float> rows = source.Plane(channel, tile.Z).Span[(tile.Y * image.X)..];
            Transposition.Copy(rows, image.X, lines, Lines, Length, tile.Height);
        }

        for (int i = 0, used = axis == 0 ? tile.Height : tile.Width; i < Length && (axis > 0 || used < Lines); i++)
        {
            Span<float> lanes = lines.Slice(i * Lines, Lines);
            if (axis > 0)
            {
                Across(source, channel, tile, i).CopyTo(lanes);
            }

            lanes[used..].Clear();
        }
    }

    [MethodImpl(Jit.Hot)]
    public void Store(int plane, Raster target, int channel, Tile tile)
    {
        Span<float> lines = Plane(plane);
        if (axis == 0)
        {
            Span<float> rows = target.Plane(channel, tile.Z).Span[(tile.Y * image.X)..];
            Transposition.Copy(lines, Lines, rows, image.X, tile.Height, Length);
        }

        for (int i = 0; axis > 0 && i < Length; i++)
        {
            lines.Slice(i * Lines, tile.Width).CopyTo(Across(target, channel, tile, i));
        }
    }

    private static int LengthAlong(Extent image, int axis) => axis switch { 0 => image.X, 1 => image.Y, _ => image.Z };

    /// <summary>
    /// Rows are read whole, so one vector of them is enough. Of other lines, four cache lines are taken at each place, because
    /// reaching a place costs more than reading it.
    /// </summary>
    private static int LinesAlong(int axis) => axis == 0 ? Cpu.MaxLanes : 4 * Cpu.MaxLanes;

    [MethodImpl(Jit.Inline)]
    private Span<float> Across(Raster raster, int channel, Tile tile, int place) =>
        (axis == 1 ? raster.Row(channel, place, tile.Z) : raster.Row(channel, tile.Y, place)).Slice(tile.X, tile.Width);
}
