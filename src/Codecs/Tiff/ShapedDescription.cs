using System.Text.Json;
using System.Text.Json.Nodes;

namespace EdgeSmoothing.Codecs;

/// <summary>The JSON with which tifffile gives the shape of the array that it wrote, and perhaps its axes.</summary>
internal sealed class ShapedDescription
{
    private readonly JsonObject _json;
    private readonly long[] _shape;

    private ShapedDescription(JsonObject json, long[] shape) => (_json, _shape) = (json, shape);

    /// <summary>Whether only the first page has a directory, and the others follow its data.</summary>
    public bool IsTruncated => _json["truncated"]?.GetValueKind() == JsonValueKind.True;

    /// <summary>Whether it holds a user's own entries too.</summary>
    public bool SaysMore => _json.Any(entry => entry.Key is not ("shape" or "axes" or "truncated"));

    public static ShapedDescription? Parse(string text)
    {
        try
        {
            // Early versions wrote shape=(2,3,4).
            string json =
                text.StartsWith("shape=(", StringComparison.Ordinal) ? $$"""{"shape":[{{text[7..].TrimEnd(')', ',')}}]}""" : text;
            return json.StartsWith('{') && JsonNode.Parse(json) is JsonObject root && root["shape"] is JsonArray shape
                ? new(root, [.. shape.Select(length => length?.GetValue<long>() ?? 0)])
                : null;
        }
        catch (Exception exception)
            when (exception is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            return null;
        }
    }

    public double PagesOf(TiffPage page) =>
        _shape.Aggregate(1.0, (product, length) => product * length) / ((double)page.Width * page.Height * page.Samples);

    /// <summary>The first dimensions, if they make up exactly the pages and at least one has a name that we know.</summary>
    public PageAxes? AxesOf(int pages)
    {
        string names = _json["axes"]?.GetValueKind() == JsonValueKind.String ? $"{_json["axes"]}".ToUpperInvariant() : "";
        var axes = new List<Axis>();
        for (long product = 1; product < pages && axes.Count < _shape.Length && _shape[axes.Count] is > 0 and <= int.MaxValue;)
        {
            char name = names.Length == _shape.Length ? names[axes.Count] : Axis.Unknown;
            product *= _shape[axes.Count];
            axes.Add(new(name is Axis.Slices or Axis.Channels or Axis.Times or Axis.Positions
                ? name
                : Axis.Unknown, (int)_shape[axes.Count]));
        }

        return new PageAxes(axes) is var grid && grid.Count == pages && grid.All is not ([] or [{ Name: Axis.Unknown }])
            ? grid
            : null;
    }

    /// <summary>For a file in which every page has a directory.</summary>
    public string Untruncated(bool shapeOnly)
    {
        var kept = new JsonObject(_json.Where(entry => entry.Key != "truncated" && (!shapeOnly || entry.Key is "shape" or "axes"))
            .Select(entry => KeyValuePair.Create(entry.Key, entry.Value?.DeepClone())));
        return kept.ToJsonString();
    }
}
