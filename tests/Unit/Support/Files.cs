using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Tests;

/// <summary>Images to files in memory and back.</summary>
internal static class Files
{
    public static byte[] Save(this Image image, ImageFormat format, List<string> warnings = null) =>
        image.Save(new WriteOptions(format), warnings);

    public static byte[] Save(this Image image, WriteOptions options, List<string> warnings = null) =>
        ImageFiles.Encode(image, options, Collecting(warnings));

    public static Image Open(this byte[] file, List<string> warnings = null) => Pictures.Decode(file, Collecting(warnings));

    public static IReadOnlyList<Image> OpenAll(this byte[] file, string name = "file", double maxMegapixels = 500) =>
        ImageFiles.Read(
            new MemoryStream(file, writable: false), name, null, new ReadOptions { MaxMegapixels = maxMegapixels }, new Work(1));

    public static ImageException Refusal(this byte[] file) => Assert.Throws<ImageException>(() => file.OpenAll());

    public static FileMetadata Metadata(this Image image) => (FileMetadata)image.Info.Metadata;

    public static Image With(this Image image, FileMetadata metadata) =>
        new(image.Pixels, image.Info with { Metadata = metadata });

    /// <summary>Random samples over the whole of a type's range, as far as a float holds them exactly.</summary>
    public static Image Random(
        int width, int height, int channels = 1, SampleType type = SampleType.UInt8, int depth = 1, int seed = 1)
    {
        var random = new Random(seed);
        int span = 1 << Math.Min(24, type.Bits());
        return Pictures.Draw(
            width,
            height,
            (_, _, _, _) =>
                type.IsFloat() ? (random.NextDouble() - 0.3) * 1e5 : random.Next(span) - (type.IsUnsigned() ? 0 : span / 2),
            channels,
            depth,
            type);
    }

    public static void AssertSame(Image expected, Image actual)
    {
        Assert.Equal(
            (expected.Width, expected.Height, expected.Depth, expected.Channels, expected.SampleType),
            (actual.Width, actual.Height, actual.Depth, actual.Channels, actual.SampleType));
        Assert.Equal(expected.ToArray(), actual.ToArray());
    }

    private static Work Collecting(List<string> warnings) =>
        new(1, message => warnings?.AddRange(message.IsWarning ? [message.Text] : []));
}
