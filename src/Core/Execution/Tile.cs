namespace EdgeSmoothing.Execution;

/// <summary>A box of pixels: one unit of work. A tile of a flat image is one slice deep.</summary>
internal readonly record struct Tile(int X, int Y, int Z, int Width, int Height, int Depth)
{
    public Extent Size => new(Width, Height, Depth);

    public Tile Grow(Extent by) =>
        new(X - by.X, Y - by.Y, Z - by.Z, Width + (2 * by.X), Height + (2 * by.Y), Depth + (2 * by.Z));
}
