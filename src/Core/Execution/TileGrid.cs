namespace EdgeSmoothing.Execution;

/// <summary>
/// An image cut into nearly equal tiles. The cut depends on sizes alone and never on the thread count,
/// which is why any number of threads gives the same bytes. Each filter names its own limit, which is a trade: a larger tile
/// computes its halo less often, and a smaller one keeps its planes in a core's own cache of about a megabyte.
/// </summary>
internal sealed class TileGrid
{
    private readonly Extent _image;
    private readonly Extent _tiles;

    public TileGrid(Extent image, Extent limit)
    {
        _image = image;
        TileSize = new(Share(image.X, limit.X), Share(image.Y, limit.Y), Share(image.Z, limit.Z));
        _tiles = new(Parts(image.X, TileSize.X), Parts(image.Y, TileSize.Y), Parts(image.Z, TileSize.Z));
    }

    /// <summary>The size of the largest tile.</summary>
    public Extent TileSize { get; }

    public int Count => checked((int)_tiles.Count);

    public Tile this[int index]
    {
        get
        {
            int x = index % _tiles.X * TileSize.X;
            int y = index / _tiles.X % _tiles.Y * TileSize.Y;
            int z = index / _tiles.X / _tiles.Y * TileSize.Z;
            return new(
                x, y, z, Math.Min(TileSize.X, _image.X - x), Math.Min(TileSize.Y, _image.Y - y),
                    Math.Min(TileSize.Z, _image.Z - z));
        }
    }

    /// <summary>Bands of whole rows within one slice, for work that needs no neighbours.</summary>
    public static TileGrid Strips(Extent image) => new(image, new(image.X, Math.Max(1, 65536 / image.X), 1));

    /// <summary>
    /// For tiles that are few and slow. An odd number would leave one of two threads idle during the last, so such a grid gets
    /// one more row or column, whichever adds fewer.
    /// </summary>
    public static TileGrid InPairs(Extent image, Extent limit)
    {
        var grid = new TileGrid(image, limit);
        Extent tiles = grid._tiles;
        return grid.Count % 2 == 0 || (tiles.X == 1 && tiles.Y == 1) ? grid
            : tiles.X > tiles.Y ? new(image, limit with { X = Parts(image.X, tiles.X + 1) })
            : new(image, limit with { Y = Parts(image.Y, tiles.Y + 1) });
    }

    private static int Parts(int length, int size) => ((length - 1) / size) + 1;

    private static int Share(int length, int limit) => Parts(length, Parts(length, limit));
}
