using System.Globalization;

namespace EdgeSmoothing.Codecs;

/// <summary>The key=value lines with which ImageJ says what a TIFF's pages are, how far apart, and what they measure.</summary>
internal sealed record ImageJDescription(IReadOnlyList<string> Lines)
{
    /// <summary>ImageJ's pages always run in this order.</summary>
    private static readonly (char Axis, string Key)[] Order =
        [(Axis.Times, "frames"), (Axis.Slices, "slices"), (Axis.Channels, "channels")];

    public static ImageJDescription Empty { get; } = new(["ImageJ=1.11a"]);

    public double Images => Number("images") ?? 1;

    public double? TimeStep => Number("finterval") is > 0 and double step ? step * TimeUnits.SecondsIn(Text("tunit")) : null;

    /// <summary>Function 0 is the straight line c0 + c1·sample.</summary>
    public Calibration? Calibration => (Number("cf"), Number("c0"), Number("c1")) is (0, { } offset, { } slope and not 0)
        ? new(slope, offset, Text("vunit") ?? "")
        : null;

    /// <summary>Whether it is calibrated by another function, which holds only while the samples keep their scale.</summary>
    public bool HasCurve => Number("cf") is not null && Calibration is null;

    public static ImageJDescription? Parse(string text) =>
        text.StartsWith("ImageJ=", StringComparison.Ordinal)
            ? new(text.Split('\n', StringSplitOptions.RemoveEmptyEntries))
            : null;

    /// <summary>Whether ImageJ can name such axes in such an order.</summary>
    public static bool CanDescribe(PageAxes axes) => axes.All is [{ Name: Axis.Unknown }]
        || axes.All.SequenceEqual(
            Order.Select(entry => new Axis(entry.Axis, axes.LengthOf(entry.Axis))).Where(axis => axis.Length > 1));

    /// <summary>Null if it speaks of another number of pages. A stack that names no axis is one of slices.</summary>
    public PageAxes? AxesOf(int pages)
    {
        var named =
            new PageAxes(Order.Select(entry => new Axis(entry.Axis, (int)Math.Clamp(Number(entry.Key) ?? 1, 1, pages + 1))));
        return named.Count == pages && pages > 1 ? named : named.Count == 1 && Images == pages ? new([new(Axis.Slices, pages)])
            : null;
    }

    /// <summary>ImageJ stores pixels per unit in the resolution tags, and names the unit here.</summary>
    public VoxelSize? VoxelSizeIn(TagDirectory tags) => Text("unit") is null && Text("spacing") is null ? null : VoxelSize.Of(
        (1 / tags.Ratio(Tag.XResolution), Text("unit")),
        (1 / tags.Ratio(Tag.YResolution), Text("yunit")),
        (Math.Abs(Number("spacing") ?? 1), Text("zunit")));

    /// <param name="axes">Null leaves the pages to another description.</param>
    public ImageJDescription WithAxes(PageAxes? axes)
    {
        ImageJDescription result = With("images", axes?.Count);
        foreach ((char axis, string key) in Order)
        {
            int length = (axes?.LengthOf(axis) ?? 1) * (axis == Axis.Slices ? axes?.LengthOf(Axis.Unknown) ?? 1 : 1);
            result = result.With(key, length > 1 ? length : null);
        }

        return axes?.All.Count > 1 && Text("hyperstack") is null ? result.With("hyperstack", "true") : result;
    }

    /// <summary>The resolution tags hold the rest.</summary>
    public ImageJDescription WithVoxelSize(VoxelSize size) =>
        With("unit", size.Unit switch { VoxelSize.Micrometre => "micron", "Å" => "\\u00C5", "in" => "inch", _ => size.Unit })
            .With("yunit", null).With("zunit", null).With("spacing", (float)size.Z);

    public ImageJDescription WithTimeStep(double? seconds) =>
        seconds == TimeStep ? this : With("finterval", seconds).With("tunit", null);

    public ImageJDescription WithCalibration(Calibration? calibration)
    {
        ImageJDescription none = new([.. Lines.Where(line => line is not ['c', 'f' or (>= '0' and <= '9'), '=', ..])]);
        return calibration is null or { IsIdentity: true, Unit: "" }
            ? none.With("vunit", null)
            : none.With("cf", 0).With("c0", calibration.Offset).With("c1", calibration.Slope)
                .With("vunit", calibration.Unit.Length > 0 ? calibration.Unit : "Gray Value");
    }

    /// <summary>Moves the display range along with the samples.</summary>
    public ImageJDescription Rescaled(SampleMapping mapping) =>
        With("min", Number("min") is { } low ? mapping.Apply(low) : null)
            .With("max", Number("max") is { } high ? mapping.Apply(high) : null);

    public override string ToString() => string.Concat(Lines.Select(line => line + "\n"));

    /// <summary>Sets a key, or removes it when the value is null or empty.</summary>
    private ImageJDescription With(string key, object? value) => new(
    [
        .. Lines.Where(line => !line.StartsWith(key + "=", StringComparison.Ordinal)),
        .. value is null or "" ? [] : new[] { string.Create(CultureInfo.InvariantCulture, $"{key}={value}") },
    ]);

    private string? Text(string key) =>
        Lines.FirstOrDefault(line => line.StartsWith(key + "=", StringComparison.Ordinal))?[(key.Length + 1)..].Trim();

    private double? Number(string key) =>
        double.TryParse(Text(key), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;
}
