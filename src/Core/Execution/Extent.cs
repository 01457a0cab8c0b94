namespace EdgeSmoothing.Execution;

/// <summary>A size or a reach along columns, rows and slices.</summary>
internal readonly record struct Extent(int X, int Y, int Z)
{
    public long Count => (long)X * Y * Z;

    /// <summary>The size of the window that reaches this far on either side of a pixel.</summary>
    public Extent Window => new((2 * X) + 1, (2 * Y) + 1, (2 * Z) + 1);

    /// <summary>The same radius along every axis that the data has: slices count only in a volume.</summary>
    public static Extent Radius(int radius, bool volume) => new(radius, radius, volume ? radius : 0);

    /// <summary>Every offset within this reach, by slice, row and column.</summary>
    public IEnumerable<Extent> Offsets()
    {
        (Extent reach, Extent window) = (this, Window);
        return from z in Enumerable.Range(-reach.Z, window.Z)
               from y in Enumerable.Range(-reach.Y, window.Y)
               from x in Enumerable.Range(-reach.X, window.X)
               select new Extent(x, y, z);
    }

    public override string ToString() => $"{X} x {Y} x {Z}";

    public static Extent operator +(Extent a, Extent b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);
}
