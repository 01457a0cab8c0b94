namespace EdgeSmoothing;

/// <summary>The distance between samples along rows, down columns, and from slice to slice.</summary>
public sealed class VoxelSize : IEquatable<VoxelSize>
{
    internal const string Micrometre = "µm";

    internal VoxelSize(double x, double y, double z, string unit) => (X, Y, Z, Unit) = (x, y, z, Spell(unit));

    public double X { get; }

    public double Y { get; }

    public double Z { get; }

    /// <summary>The unit of all three, such as "µm" or "mm"; empty if the file names none.</summary>
    public string Unit { get; }

    public bool Equals(VoxelSize? other) => (X, Y, Z, Unit) == (other?.X, other?.Y, other?.Z, other?.Unit);

    public override bool Equals(object? obj) => Equals(obj as VoxelSize);

    public override int GetHashCode() => HashCode.Combine(X, Y, Z, Unit);

    public override string ToString() => FormattableString.Invariant($"{X:G6} x {Y:G6} x {Z:G6} {Unit}").TrimEnd();

    /// <summary>
    /// From lengths in units of their own, of which the first serves for all. One that makes no sense counts as 1.
    /// </summary>
    internal static VoxelSize Of(params (double? Length, string? Unit)[] sides)
    {
        string unit = sides[0].Unit ?? "";
        double[] lengths = [.. sides.Select(side => side.Length is > 1e-30 and < 1e30 and double length
            ? length * (MetresIn(side.Unit) / MetresIn(unit) ?? 1)
            : 1)];
        return new(lengths[0], lengths[1], lengths[2], unit);
    }

    /// <summary>Null for a unit that is not known, such as "pixel".</summary>
    internal static double? MetresIn(string? unit) => Spell(unit ?? "") switch
    {
        "km" => 1e3,
        "m" => 1,
        "in" => 0.0254,
        "cm" => 1e-2,
        "mm" => 1e-3,
        Micrometre => 1e-6,
        "nm" => 1e-9,
        "Å" => 1e-10,
        "pm" => 1e-12,
        _ => null,
    };

    /// <summary>Null if its unit is not known.</summary>
    internal VoxelSize? In(string unit) =>
        MetresIn(Unit) / MetresIn(unit) is { } factor ? new(X * factor, Y * factor, Z * factor, unit) : null;

    /// <summary>Programs spell units in many ways, and ImageJ escapes what is not ASCII.</summary>
    private static string Spell(string unit) => unit.Trim().ToLowerInvariant().TrimEnd('s') switch
    {
        "um" or "µm" or "\u03BCm" or "\u00E2µm" or "\\u00b5m" or "\\u03bcm" or "micron" or "micrometer" or "micrometre" =>
            Micrometre,
        "nanometer" or "nanometre" => "nm",
        "millimeter" or "millimetre" => "mm",
        "centimeter" or "centimetre" => "cm",
        "meter" or "metre" => "m",
        "inch" or "inche" => "in",
        "å" or "\\u00c5" or "angstrom" => "Å",
        _ => unit.Trim(),
    };
}
