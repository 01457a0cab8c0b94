using System.Globalization;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Quality;

/// <summary>
/// Files that other programs wrote, against what those programs read from them (files/expected.tsv beside the data).
/// </summary>
internal sealed class FileQuality : IQualitySuite
{
    public IEnumerable<Figure> Measure(DataSets data)
    {
        string folder = Path.Join(data.Folder, "..", "files");
        string[][] rows = [.. File.ReadLines(Path.Join(folder, "expected.tsv")).Skip(1).Select(line => line.Split('\t'))];
        (string Name, string Fault)[] faults =
            [.. rows.Select(row => (row[0], Check(Path.Join(folder, row[0]), row))).Where(result => result.Item2 is not null)];
        yield return new(
            "Sample files read and rewritten as expected", rows.Length - faults.Length, "", rows.Length)
        { Format = "F0" };
        foreach ((string name, string fault) in faults)
        {
            yield return new(name, 0, "", Reference: fault) { Format = "F0" };
        }
    }

    private static string Check(string path, string[] row)
    {
        Image image;
        try
        {
            image = ImageFiles.Read(path, new ReadOptions(), new Work()).Single();
        }
        catch (ImageException exception)
        {
            return row[1] is "error" or "exact-or-error" ? null : exception.Message;
        }

        if (row[1] == "error")
        {
            return "was accepted";
        }

        var options = new WriteOptions(image.Format.Value) { Extension = ImageNames.Split(image.Name).Extension };
        Image again = Pictures.Decode(ImageFiles.Encode(image, options, new Work()));
        double[] numbers =
            [.. row[3..].SelectMany(cell => cell.Split(' ')).Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        bool close = row[1] == "close";
        (FileMetadata before, FileMetadata after) = ((FileMetadata)image.Info.Metadata, (FileMetadata)again.Info.Metadata);
        return !new[] { image, again }.All(each => numbers.AsSpan(0, 4).SequenceEqual(
            [each.Depth, each.Height, each.Width, each.Channels])) ? "has another shape"
            : Math.Abs(image.ToArray().Average(sample => (double)sample) - numbers[4]) > (close ? 0.5 : 0.001)
            ? "has another mean"
            : numbers[5..].Where((value, channel) => Math.Abs(image.GetSample(0, 0, channel) - value) > (close ? 3 : 0.001)).Any()
            ? "has another first pixel"
            : again.SampleType != image.SampleType ? "changed its sample type"
            : image.ToArray().Zip(again.ToArray(), (a, b) => Math.Abs(a - b)).Average() > (close ? 3 : 0) ? "changed its samples"
            : row[2].Split(' ', StringSplitOptions.RemoveEmptyEntries).Where(kept => !Survives(kept, before, after))
            .Select(kept => $"lost its {kept}").FirstOrDefault();
    }

    private static bool Survives(string what, FileMetadata before, FileMetadata after) => what switch
    {
        "icc" => before.Icc is not null && before.Icc.AsSpan().SequenceEqual(after.Icc),
        "dpi" => before.Resolution is not null && before.Resolution == after.Resolution,
        "artist" => Exif.Parse(before.Exif)?.Text(315) is { Length: > 0 } artist && artist == Exif.Parse(after.Exif)?.Text(315),
        "spacing" => before.VoxelSize is not null && before.VoxelSize.Equals(after.VoxelSize),
        "affine" =>
            before.Extras is NiftiHeader header && header.Bytes.AsSpan().SequenceEqual((after.Extras as NiftiHeader)?.Bytes),
        _ => false,
    };
}
