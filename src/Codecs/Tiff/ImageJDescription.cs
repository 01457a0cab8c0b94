using System.Globalization;

namespace EdgeSmoothing.Codecs;

/// <summary>The key=value lines with which ImageJ says that a TIFF's pages are slices, and how far apart they are.</summary>
internal sealed record ImageJDescription(IReadOnlyList<string> Lines)
{
    public static ImageJDescription Empty { get; } = new(["ImageJ=1.11a"]);

    public double Images => Number("images") ?? 1;

    /// <summary>In a hyperstack, neighbouring pages are other channels or other times, not neighbours in space.</summary>
    public bool IsZStack => Images > 1 && (Number("channels") ?? 1) == 1 && (Number("frames") ?? 1) == 1;

    public static ImageJDescription? Parse(string text) =>
        text.StartsWith("ImageJ=", StringComparison.Ordinal)
            ? new(text.Split('\n', StringSplitOptions.RemoveEmptyEntries))
            : null;

    /// <summary>ImageJ stores pixels per unit in the resolution tags, and names the unit here.</summary>
    public VoxelSize? VoxelSizeIn(TagDirectory tags)
    {
        static double Positive(double? value) => value is > 1e-30 and < 1e30 ? value.Value : 1;
        return Text("unit") is null && Text("spacing") is null ? null : new(
            Positive(1 / tags.Ratio(Tag.XResolution)), Positive(1 / tags.Ratio(Tag.YResolution)), Positive(Number("spacing")),
                Text("unit") ?? "");
    }

    /// <summary>Sets a key, or removes it when the value is null or empty.</summary>
    public ImageJDescription With(string key, object? value) => new(
    [
        .. Lines.Where(line => !line.StartsWith(key + "=", StringComparison.Ordinal)),
        .. value is null or "" ? [] : new[] { string.Create(CultureInfo.InvariantCulture, $"{key}={value}") },
    ]);

    public override string ToString() => string.Concat(Lines.Select(line => line + "\n"));

    private string? Text(string key) =>
        Lines.FirstOrDefault(line => line.StartsWith(key + "=", StringComparison.Ordinal))?[(key.Length + 1)..].Trim();

    private double? Number(string key) =>
        double.TryParse(Text(key), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
}
