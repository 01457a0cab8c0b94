using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace EdgeSmoothing.Codecs;

/// <summary>Where a page belongs among the images of an OME description.</summary>
internal readonly record struct OmePlane(int Image, int Z, int C, int T);

/// <summary>
/// The XML of an OME-TIFF. It may speak of many images, in many files that it names. What is written again speaks only of the
/// pages of that file and names none, so it stays true under any name.
/// </summary>
internal sealed class OmeDescription
{
    private static readonly XNamespace Current = "http://www.openmicroscopy.org/Schemas/OME/2016-06";

    private readonly XElement _root;

    private OmeDescription(XElement root, string fileName, int directories)
    {
        _root = root;
        XElement[] files = [.. root.Descendants(Name("UUID"))];
        Func<XElement, bool> isThisFile =
            files.Any(IsById) ? IsById
            : files.Any(IsByName) ? IsByName
            : _ => files.All(other => other.Value == files[0].Value);
        foreach ((XElement pixels, int image) in AllPixels(root).Select((pixels, image) => (pixels, image)))
        {
            foreach (XElement data in pixels.Elements(Name("TiffData"))
                .Where(data => data.Elements(Name("UUID")).All(isThisFile)))
            {
                Place(pixels, image, data, directories);
            }
        }

        NamesFiles = files.Length > 0 || root.Elements(Name("BinaryOnly")).Any();

        bool IsById(XElement file) => file.Value.Trim() == root.Attribute("UUID")?.Value;
        bool IsByName(XElement file) => file.Attribute("FileName")?.Value == fileName;
    }

    /// <summary>The planes in this file, by the number of their directory.</summary>
    public Dictionary<int, OmePlane> Planes { get; } = [];

    /// <summary>Whether a copy under another name would still lead readers to the original.</summary>
    public bool NamesFiles { get; }

    public static bool IsOne(string text) => text.Contains("<OME", StringComparison.Ordinal);

    /// <param name="text">UTF-8 that was read as Latin-1.</param>
    public static OmeDescription? Parse(string text, string fileName, int directories)
    {
        try
        {
            using var reader = XmlReader.Create(new MemoryStream(Encoding.Latin1.GetBytes(text)));
            return IsOne(text) && XDocument.Load(reader).Root is { Name.LocalName: "OME" } root
                ? new(root, fileName, directories)
                : null;
        }
        catch (XmlException)
        {
            return null;
        }
    }

    /// <summary>
    /// For pages that came with no such description. An unknown axis counts as slices, and any further one as times.
    /// </summary>
    public static OmeDescription Create(PageAxes axes, int samples, VoxelSize? size, double? timeStep)
    {
        string order = string.Concat(axes.All.Reverse().Select(axis => axis.Name));
        PageAxes known = order.All("ZCT".Contains) ? axes : new([new(order is "P" ? Axis.Times : Axis.Slices, (int)axes.Count)]);
        VoxelSize? microns = size?.In(VoxelSize.Micrometre);
        (string Name, object? Value)[] attributes =
        [
            ("ID", "Pixels:0"),
                ("DimensionOrder", "XY" + string.Concat(known.All.Reverse().Select(axis => axis.Name).Union("ZCT"))),
            ("SizeZ", known.LengthOf(Axis.Slices)), ("SizeC", known.LengthOf(Axis.Channels) * samples),
                ("SizeT", known.LengthOf(Axis.Times)),
            ("PhysicalSizeX", (float?)microns?.X), ("PhysicalSizeY", (float?)microns?.Y), ("PhysicalSizeZ", (float?)microns?.Z),
            ("TimeIncrement", timeStep),
        ];
        var pixels = new XElement(
            Current + "Pixels",
            attributes.Where(entry => entry.Value is not null).Select(entry => new XAttribute(entry.Name, entry.Value!)),
            Enumerable.Range(0, known.LengthOf(Axis.Channels)).Select(
                c => new XElement(
                    Current + "Channel", new XAttribute("ID", $"Channel:0:{c}"), new XAttribute("SamplesPerPixel", samples))),
            new XElement(Current + "TiffData"));
        return new(
            new(Current + "OME", new XElement(Current + "Image", new XAttribute("ID", "Image:0"), pixels)), "", (int)axes.Count);
    }

    public PageAxes? AxesOf(int[] directories) => directories.All(Planes.ContainsKey)
        ? PageAxes.FromCoordinates(
            "PZCT",
                [.. directories.Select(page => Planes[page]).Select(plane => new[] { plane.Image, plane.Z, plane.C, plane.T })])
        : null;

    public VoxelSize? VoxelSizeOf(int directory) =>
        PixelsOf(directory) is { } pixels && "XYZ".Any(axis => Number(pixels, $"PhysicalSize{axis}") is not null)
            ? VoxelSize.Of([.. "XYZ".Select(axis => (
                Number(pixels, $"PhysicalSize{axis}"), (string?)pixels.Attribute($"PhysicalSize{axis}Unit")
                    ?? VoxelSize.Micrometre))])
            : null;

    public double? TimeStepOf(int directory) =>
        PixelsOf(directory) is { } pixels && Number(pixels, "TimeIncrement") is > 0 and double step
        ? step * TimeUnits.SecondsIn((string?)pixels.Attribute("TimeIncrementUnit"))
        : null;

    /// <summary>The XML for a file of these pages; null if it describes none of them.</summary>
    /// <param name="bare">Whether to keep nothing but the pixels' layout and size.</param>
    public string? For(IReadOnlyList<WrittenPage> pages, bool bigEndian, bool bare)
    {
        var root = new XElement(_root);
        root.SetAttributeValue("UUID", null);
        ILookup<int, (WrittenPage Page, int Directory)> byImage = pages.Select((page, directory) => (page, directory))
            .Where(entry => Planes.ContainsKey(entry.page.Source)).ToLookup(entry => Planes[entry.page.Source].Image);
        foreach ((XElement pixels, int image) in AllPixels(root).Select((pixels, image) => (pixels, image)).ToArray())
        {
            if (byImage.Contains(image))
            {
                Rewrite(pixels, [.. byImage[image]], bigEndian);
                continue;
            }

            string? id = pixels.Parent?.Attribute("ID")?.Value;
            root.Descendants().Where(element => element.Name.LocalName == "ImageRef" && element.Attribute("ID")?.Value == id)
                .Remove();
            pixels.Parent?.Remove();
        }

        if (bare)
        {
            root.Descendants().Where(element => element.Name.LocalName is not ("Image" or "Pixels" or "Channel" or "TiffData"))
                .Remove();
            root.DescendantsAndSelf().Attributes().Where(attribute => attribute.Name.LocalName is "Name" or "Creator").Remove();
        }

        return byImage.Count == 0
            ? null
            : Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(
                """<?xml version="1.0" encoding="UTF-8"?>""" + root.ToString(SaveOptions.DisableFormatting)));
    }

    private static double? Number(XElement element, string name) =>
        double.TryParse(element.Attribute(name)?.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : null;

    private static int Whole(XElement element, string name, int otherwise) =>
        Number(element, name) is >= 0 and < int.MaxValue and double value ? (int)value : otherwise;

    private XName Name(string local) => _root.Name.Namespace + local;

    private IEnumerable<XElement> AllPixels(XElement root) => root.Elements(Name("Image")).Elements(Name("Pixels"));

    private XElement? PixelsOf(int directory) =>
        Planes.TryGetValue(directory, out OmePlane plane) ? AllPixels(_root).ElementAt(plane.Image) : null;

    /// <summary>How many samples a plane has for each pixel. SizeC counts every one.</summary>
    private int SamplesIn(XElement pixels) =>
        Math.Max(1, pixels.Element(Name("Channel")) is { } channel ? Whole(channel, "SamplesPerPixel", 1) : 1);

    /// <summary>
    /// A TiffData element is a run of directories, whose planes count on from a first one in the image's order.
    /// </summary>
    private void Place(XElement pixels, int image, XElement data, int directories)
    {
        string order = pixels.Attribute("DimensionOrder")?.Value is ['X', 'Y', .. { Length: 3 } rest] && "ZCT".All(rest.Contains)
            ? rest
            : "ZCT";
        int[] sizes =
            [.. order.Select(axis => Math.Max(1, Whole(pixels, $"Size{axis}", 1) / (axis == 'C' ? SamplesIn(pixels) : 1)))];
        int[] at = [.. order.Select(axis => Whole(data, $"First{axis}", 0))];
        int first = Whole(data, "IFD", 0), count = Whole(data, "PlaneCount", data.Attribute("IFD") is null ? directories : 1);
        for (int directory = first; directory < directories && directory - first < count && at[2] < sizes[2]; directory++)
        {
            Planes[directory] = new(image, at[order.IndexOf('Z')], at[order.IndexOf('C')], at[order.IndexOf('T')]);
            for (int axis = 0; ++at[axis] == sizes[axis] && axis < 2; axis++)
            {
                at[axis] = 0;
            }
        }
    }

    /// <summary>Narrows an image to the slices, channels and times that the file has, and counts them anew.</summary>
    private void Rewrite(XElement pixels, (WrittenPage Page, int Directory)[] pages, bool bigEndian)
    {
        (string Axis, Func<OmePlane, int> Of)[] axes =
            [("Z", plane => plane.Z), ("C", plane => plane.C), ("T", plane => plane.T)];
        List<int>[] kept =
            [.. axes.Select(axis => pages.Select(entry => axis.Of(Planes[entry.Page.Source])).Distinct().Order().ToList())];
        WrittenPage first = pages[0].Page;
        pixels.SetAttributeValue("SignificantBits", first.IsRescaled ? null : pixels.Attribute("SignificantBits")?.Value);
        pixels.SetAttributeValue("Type", first.TypeName);
        pixels.SetAttributeValue("BigEndian", bigEndian);
        pixels.SetAttributeValue("SizeX", first.Width);
        pixels.SetAttributeValue("SizeY", first.Height);
        pixels.SetAttributeValue("SizeZ", kept[0].Count);
        pixels.SetAttributeValue("SizeC", kept[1].Count * first.Samples);
        pixels.SetAttributeValue("SizeT", kept[2].Count);
        pixels.Elements(Name("Channel")).Where((_, c) => !kept[1].Contains(c)).Remove();
        pixels.Elements(Name("Channel")).ToList().ForEach(channel => channel.SetAttributeValue("SamplesPerPixel", first.Samples));

        XElement[] planes = [.. pixels.Elements(Name("Plane"))];
        pixels.Elements().Where(element => element.Name.LocalName is "TiffData" or "Plane").Remove();
        pixels.Add(pages.Select(entry => new XElement(
            Name("TiffData"),
            axes.Select(
                (axis, i) => new XAttribute($"First{axis.Axis}", kept[i].BinarySearch(axis.Of(Planes[entry.Page.Source])))),
            new XAttribute("IFD", entry.Directory),
            new XAttribute("PlaneCount", 1))));
        foreach (XElement plane in planes)
        {
            int[] places = [.. axes.Select((axis, i) => kept[i].BinarySearch(Whole(plane, $"The{axis.Axis}", 0)))];
            Array.ForEach([0, 1, 2], i => plane.SetAttributeValue($"The{axes[i].Axis}", places[i]));
            plane.Elements(Name("HashSHA1")).Remove();
            pixels.Add(places.Min() >= 0 ? plane : null);
        }
    }
}
