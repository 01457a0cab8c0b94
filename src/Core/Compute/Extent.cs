namespace EdgeSmoothing.Compute;

/// <summary>A size or a reach along columns, rows and slices.</summary>
internal readonly record struct Extent(int X, int Y, int Z)
{
    public long Count => (long)X * Y * Z;

    /// <summary>The same radius along every axis that the data has: slices count only in a volume.</summary>
    public static Extent Radius(int radius, bool volume) => new(radius, radius, volume ? radius : 0);

    public static Extent operator +(Extent a, Extent b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);
}
