namespace EdgeSmoothing.Codecs;

/// <summary>
/// What an EXIF orientation asks for: flips along the stored picture's axes, and then perhaps rows for columns.
/// </summary>
internal readonly record struct Turn(int Code)
{
    public bool Transposes => Code >= 5;

    /// <summary>The quarter turns undo each other, and all else undoes itself.</summary>
    public Turn Inverse => new(Code switch { 6 => 8, 8 => 6, _ => Code });

    private bool FlipsX => Code is 2 or 3 or 7 or 8;

    private bool FlipsY => Code is 3 or 4 or 6 or 7;

    /// <summary>Where the top left corner of a rectangle comes to lie. All are shares of the picture's sides.</summary>
    public (double X, double Y) Apply(double x, double y, double width, double height)
    {
        (x, y) = (FlipsX ? 1 - x - width : x, FlipsY ? 1 - y - height : y);
        return Transposes ? (y, x) : (x, y);
    }

    /// <param name="consume">Whether the source's planes may be written over, so that turning takes only one more.</param>
    public Raster Apply(Raster source, bool consume, Work work)
    {
        Extent size = Transposes ? new(source.Height, source.Width, source.Depth) : source.Size;
        int alongX = FlipsX ? -1 : 1, alongY = FlipsY ? -source.Width : source.Width;
        int start = (FlipsX ? source.Width - 1 : 0) + (FlipsY ? (source.Height - 1) * source.Width : 0);
        (int columnStep, int rowStep) = Transposes ? (alongY, alongX) : (alongX, alongY);
        Plane<float>[] planes = [.. source.Planes];
        Plane<float>? spare = null;
        var tiles = new TileGrid(size with { Z = 1 }, new(256, 256, 1));
        for (int i = 0; i < planes.Length; i++)
        {
            (Plane<float> from, Plane<float> to) = (planes[i], spare ?? new(planes[i].Length, planes.Length, cleared: false));
            Scheduler.For(
                work.Part(0), tiles.Count, _ => tile => CopyTile(from, to, tiles[tile], size.X, start, columnStep, rowStep));
            (planes[i], spare) = (to, consume ? from : null);
        }

        return new Raster(size, source.Channels, source.Range, planes);
    }

    [MethodImpl(Jit.Hot)]
    private static void CopyTile(Plane<float> from, Plane<float> to, Tile tile, int width, int start, int columnStep, int rowStep)
    {
        for (int y = tile.Y; y < tile.Y + tile.Height; y++)
        {
            for (int x = tile.X; x < tile.X + tile.Width; x++)
            {
                to[(y * width) + x] = from[start + (y * rowStep) + (x * columnStep)];
            }
        }
    }
}
