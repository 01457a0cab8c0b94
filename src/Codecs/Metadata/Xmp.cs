using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace EdgeSmoothing.Codecs;

/// <summary>The parts of XMP data that speak of the pixels or of the file. Data with none of them stays the same bytes.</summary>
internal static partial class Xmp
{
    private static readonly XNamespace Area = "http://ns.adobe.com/xmp/sType/Area#";
    private static readonly XNamespace Size = "http://ns.adobe.com/xap/1.0/sType/Dimensions#";
    private static readonly XNamespace Regions = "http://www.metadataworkinggroup.com/schemas/regions/";
    private static readonly XNamespace WindowsRegion = "http://ns.microsoft.com/photo/1.2/t/Region#";
    private static readonly XNamespace ExifTags = "http://ns.adobe.com/exif/1.0/", TiffTags = "http://ns.adobe.com/tiff/1.0/";

    /// <summary>Schemas that only declare what a JPEG has beside its picture.</summary>
    private static readonly string[] AttachmentSchemas =
    [
        "http://ns.google.com/photos/1.0/container/", "http://ns.google.com/photos/dd/1.0/", "http://ns.adobe.com/hdr-gain-map/",
        "http://ns.apple.com/HDRGainMap/", "http://ns.google.com/photos/1.0/depthmap/", "http://ns.google.com/photos/1.0/image/",
        "http://ns.google.com/photos/1.0/audio/",
    ];

    public static int? OrientationOf(byte[]? data) =>
        data is not null && OrientationCode().Match(Encoding.Latin1.GetString(data)) is { Success: true } code
            ? code.Value[0] - '0'
            : null;

    public static byte[]? MarkUpright(byte[]? data) =>
        data is null ? null : Encoding.Latin1.GetBytes(OrientationCode().Replace(Encoding.Latin1.GetString(data), "1"));

    /// <summary>
    /// Moves the regions that mark faces, which are shares of the picture as it was stored, and swaps its sizes.
    /// </summary>
    public static byte[]? Turned(byte[]? data, Turn turn, Work work) => Edit(data, work, element =>
    {
        bool changed = false;
        if (Numbers(element, Area + "x", Area + "y") is [double x, double y]
            && Field(element, Area + "unit") is null or "normalized")
        {
            (x, y) = turn.Apply(x, y, width: 0, height: 0);
            changed |= Set(element, Area + "x", Text(x)) | Set(element, Area + "y", Text(y));
            changed |= turn.Transposes && Swap(element, Area + "w", Area + "h");
        }

        if (Field(element, WindowsRegion + "Rectangle")?.Split(',').Select(Number).ToArray() is [{ } left, { } top, { } w, { } h])
        {
            (left, top) = turn.Apply(left, top, w, h);
            double[] sides = turn.Transposes ? [left, top, h, w] : [left, top, w, h];
            changed |= Set(element, WindowsRegion + "Rectangle", string.Join(", ", sides.Select(Text)));
        }

        bool sizesRegions = element.AncestorsAndSelf(Regions + "AppliedToDimensions").Any();
        return changed | (turn.Transposes && ((sizesRegions && Swap(element, Size + "w", Size + "h"))
            | Swap(element, ExifTags + "PixelXDimension", ExifTags + "PixelYDimension")
            | Swap(element, TiffTags + "ImageWidth", TiffTags + "ImageLength")));
    });

    /// <summary>For a file that has no video, gain map or depth map.</summary>
    public static byte[]? WithoutAttachments(byte[]? data, Work work) => Edit(data, work, element =>
    {
        XAttribute[] attributes = [.. element.Attributes().Where(attribute => IsAttachment(attribute.Name))];
        XElement[] children = [.. element.Elements().Where(child => IsAttachment(child.Name))];
        children.Remove();
        attributes.Concat(element.Attributes()
            .Where(declared => declared.IsNamespaceDeclaration && IsAttachmentSchema(declared.Value))).Remove();
        return attributes.Length + children.Length > 0;
    });

    private static bool IsAttachmentSchema(string name) =>
        AttachmentSchemas.Any(schema => name.StartsWith(schema, StringComparison.Ordinal));

    private static bool IsAttachment(XName name) => IsAttachmentSchema(name.NamespaceName) || name.LocalName == "HasExtendedXMP"
        || name.LocalName.StartsWith("MotionPhoto", StringComparison.Ordinal)
            || name.LocalName.StartsWith("MicroVideo", StringComparison.Ordinal);

    /// <param name="change">Is given every element, and returns whether it changed it.</param>
    private static byte[]? Edit(byte[]? data, Work work, Func<XElement, bool> change)
    {
        if (data is null)
        {
            return null;
        }

        try
        {
            using var reader = XmlReader.Create(new MemoryStream(data, 0, data.AsSpan().TrimEnd((byte)0).Length));
            var document = XDocument.Load(reader, LoadOptions.PreserveWhitespace);
            bool changed = document.Descendants().ToArray().Aggregate(false, (any, element) => change(element) | any);
            return changed ? Encoding.UTF8.GetBytes(document.ToString(SaveOptions.DisableFormatting)) : data;
        }
        catch (XmlException)
        {
            work.Note($"The XMP data is not well-formed, and travels as it is.");
            return data;
        }
    }

    /// <summary>A field may be written as an attribute or as a child.</summary>
    private static string? Field(XElement owner, XName name) => owner.Attribute(name)?.Value ?? owner.Element(name)?.Value;

    private static bool Set(XElement owner, XName name, string value)
    {
        owner.Attribute(name)?.SetValue(value);
        owner.Element(name)?.SetValue(value);
        return true;
    }

    private static bool Swap(XElement owner, XName first, XName second) =>
        (Field(owner, first), Field(owner, second)) is ({ } a, { } b) && (Set(owner, first, b) & Set(owner, second, a));

    private static double[] Numbers(XElement owner, params XName[] names) =>
        [.. names.Select(name => Number(Field(owner, name))).OfType<double>()];

    private static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

    private static string Text(double value) => value.ToString("0.########", CultureInfo.InvariantCulture);

    [GeneratedRegex("""(?<=tiff:Orientation(?:\s*=\s*["']|>\s*))[2-8]""")]
    private static partial Regex OrientationCode();
}
