using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Tests.Formats;

/// <summary>What cameras and phones put in and after their pictures. The fixtures are laid out byte by byte.</summary>
public class PhotoTests
{
    private const string Schemas = """
        xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:tiff="http://ns.adobe.com/tiff/1.0/"
        xmlns:a="http://ns.adobe.com/xmp/sType/Area#" xmlns:MPReg="http://ns.microsoft.com/photo/1.2/t/Region#"
        xmlns:G="http://ns.google.com/photos/1.0/camera/" xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/"
        xmlns:C="http://ns.google.com/photos/1.0/container/"
        """;

    private static readonly int[][] Blocks = [[10], [200]];
    private readonly List<string> _warnings = [];

    [Theory]
    [InlineData("Canon's note", ImageFormat.Tiff, false)]
    [InlineData("Nikon\0\u0002 note", ImageFormat.Tiff, true)]
    [InlineData("Canon's note", ImageFormat.WebP, true)]
    public void A_maker_note_stays_where_it_is_or_can_move_or_is_dropped_with_a_warning(
        string note, ImageFormat format, bool kept)
    {
        byte[] exif = [.. Tags((0x8769, 4, 1, 26)), .. Directory((37500, 7, note.Length, 44)), .. Encoding.Latin1.GetBytes(note)];
        Image photo = Jpeg(Jfif(300), Exif(exif)).Open().Noisy(1);
        byte[] saved = photo.Save(format, _warnings);
        Assert.Equal(kept, Encoding.Latin1.GetString(saved).Contains(note, StringComparison.Ordinal));
        Assert.Equal(kept ? 0 : 1, _warnings.Count(warning => warning.Contains("maker note", StringComparison.Ordinal)));
        Assert.Equal(300, saved.Open().Metadata().Resolution.X);
        Assert.True(format == ImageFormat.Tiff || saved.Open().Metadata().Exif.AsSpan(8).StartsWith(exif.AsSpan(8)));
    }

    [Theory]
    [InlineData(100, 60000)]
    [InlineData(int.MaxValue, 8)]
    public void A_bad_exif_entry_costs_only_itself(int count, int offset)
    {
        Image photo = Jpeg(Exif(Tags((271, 2, count, offset), (274, 3, 1, 6), (315, 2, 3, 'M' | ('e' << 8))))).Open();
        Image tiff = photo.Save(ImageFormat.Tiff, _warnings).Open();
        Assert.Equal((8, 16, "Me"), (tiff.Width, tiff.Height, Codecs.Exif.Parse(tiff.Metadata().Exif).Text(315)));
        Assert.Contains("damaged", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData(72, 300, 300)]
    [InlineData(600, 72, 600)]
    public void Of_two_resolutions_the_one_that_is_no_default_counts(int jfif, int exif, int expected)
    {
        byte[] tags = [.. Tags((282, 5, 1, 38), (283, 5, 1, 38)), .. BitConverter.GetBytes(exif), 1, 0, 0, 0];
        Assert.Equal(expected, Jpeg(Jfif(jfif), Exif(tags)).Open().Save(ImageFormat.Tiff).Open().Metadata().Resolution.X);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    [InlineData(7)]
    [InlineData(8)]
    public void An_orientation_in_xmp_turns_the_picture_and_its_faces_alike(int code)
    {
        // The face is the pixels from (2, 1) to (5, 2) of 20×10.
        Image stored = Pictures.Draw(20, 10, (x, y, _, _) => x is >= 2 and < 6 && y is >= 1 and < 3 ? 255 : 0);
        byte[] xmp = Xmp(
            $"tiff:Orientation=\"{code}\" MPReg:Rectangle=\"0.1, 0.1, 0.2, 0.2\"",
            "<a:Area a:x=\"0.2\" a:w=\"0.2\" a:h=\"0.2\"><a:y>0.2</a:y></a:Area>");
        Image upright = stored.With(new() { Xmp = xmp }).Save(ImageFormat.Png).Open();
        string text = Encoding.UTF8.GetString(upright.Metadata().Xmp);
        double Read(string before) =>
            double.Parse(Regex.Match(text, before + @"([\d.]+)").Groups[1].Value, CultureInfo.InvariantCulture);
        int[] face = [.. Enumerable.Range(0, 200).Where(i => upright.ToArray()[i] > 0)];
        Assert.Equal(code < 5 ? 20 : 10, upright.Width);
        Assert.Equal(face.Average(i => (i % upright.Width) + 0.5), Read("a:x=\"") * upright.Width, 1e-6);
        Assert.Equal(face.Average(i => (i / upright.Width) + 0.5), Read("<a:y>") * upright.Height, 1e-6);
        Assert.Equal(face[0],
            (Read("Rectangle=\"[^ ]* ") * upright.Height * upright.Width) + (Read("Rectangle=\"") * upright.Width), 1e-6);
        Files.AssertSame(upright, upright.Save(ImageFormat.Tiff).Open());
    }

    [Fact]
    public void Exif_overrules_an_orientation_in_xmp_in_every_format()
    {
        Image photo = Jpeg(Exif(Tags((274, 3, 1, 1))), XmpSegment(Xmp("tiff:Orientation=\"6\""))).Open();
        Assert.Equal((16, 16), (photo.Width, photo.Save(ImageFormat.Tiff).Open().Width));
    }

    [Theory]
    [InlineData(20)]
    [InlineData(70000)]
    public void A_trailer_stays_in_jpeg_and_goes_whole_elsewhere(int length)
    {
        byte[] video = [.. Enumerable.Range(1, length).Select(i => (byte)(i % 251))];
        byte[] xmp = Xmp("G:MotionPhoto=\"1\" hdrgm:Version=\"1.0\" tiff:Artist=\"Me\"", "<C:Directory>video/mp4</C:Directory>");
        Image photo = ((byte[])[.. Jpeg(XmpSegment(xmp)), .. video]).Open().Noisy(1);
        byte[] jpeg = photo.Save(ImageFormat.Jpeg, _warnings);
        Assert.Equal([0xFF, 0xD9, .. video], jpeg[^(length + 2)..]);
        Assert.Equal(xmp, jpeg.Open().Metadata().Xmp);
        Assert.Empty(_warnings);

        string left = Encoding.UTF8.GetString(photo.Save(ImageFormat.Png, _warnings).Open().Metadata().Xmp);
        Assert.Contains("appended data", Assert.Single(_warnings));
        Assert.Contains("Artist", left);
        Assert.DoesNotMatch("MotionPhoto|hdrgm|mp4", left);
        Assert.Equal([0xFF, 0xD9], photo.Save(new WriteOptions(ImageFormat.Jpeg) { StripMetadata = true })[^2..]);
    }

    [Fact]
    public void Padding_after_the_end_is_no_loss()
    {
        ((byte[])[.. Jpeg(), .. new byte[9000]]).Open().Save(ImageFormat.Png, _warnings);
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void A_gain_map_is_found_by_its_offset_and_still_lies_over_the_picture(int orientation)
    {
        byte[] map = JpegFixture.Flat([[77]]), exif = Exif(Tags((274, 3, 1, orientation)));
        byte[] Listing(int size, int offset) => JpegFixture.Segment(0xE2,
            [.. "MPF\0"u8, .. Tags((0xB002, 7, 32, 26)),
                .. new[] { 0, size, 0, 0, 0, map.Length, offset, 0 }.SelectMany(BitConverter.GetBytes)]);
        int length = Jpeg(exif, Listing(0, 0)).Length;
        Image photo = ((byte[])[.. Jpeg(exif, Listing(length, length - 2 - exif.Length - 8)), .. map]).Open();

        byte[] saved = photo.Noisy(3).Save(ImageFormat.Jpeg);
        int header = saved.AsSpan().IndexOf("MPF\0"u8) + 4;
        Assert.Equal(saved.Length - map.Length, BitConverter.ToInt32(saved, header + 30));
        Assert.Equal(map, saved[(header + BitConverter.ToInt32(saved, header + 50))..]);
        Assert.Equal(16, SixLabors.ImageSharp.Image.Identify(saved).Width);
        Assert.InRange(saved.Open().Rmse(photo), 0, 5);
    }

    [Theory]
    [InlineData("gAMA", new byte[] { 0, 1, 0x86, 0xA0 }, 1)]
    [InlineData("gAMA", new byte[] { 0, 0, 0xB1, 0x8F }, 0)]
    [InlineData("cICP", new byte[] { 9, 16, 0, 1 }, 1)]
    public void A_colour_space_other_than_srgb_is_not_lost_in_silence(string chunk, byte[] data, int warnings)
    {
        Pictures.Scene(8, 8).With(new() { Extras = new PngMetadata([new(chunk, data)]) }).Save(ImageFormat.Png).Open()
            .Save(ImageFormat.Tiff, _warnings);
        Assert.Equal(warnings, _warnings.Count);
    }

    [Theory]
    [InlineData(0, 128, 4)]
    [InlineData(0, 0, 3)]
    [InlineData(255, 255, 3)]
    public void A_tga_has_the_alpha_that_its_header_does_not_declare(byte left, byte right, int channels)
    {
        Image image = ((byte[])[0, 0, 2, .. new byte[9], 2, 0, 1, 0, 32, 0x20, 1, 2, 3, left, 4, 5, 6, right]).Open();
        Assert.Equal(new float[] { 3, 6, 2, 5, 1, 4, left, right }[..(2 * channels)], image.ToArray());
    }

    private static byte[] Jpeg(params byte[][] segments) =>
        JpegFixture.Flat(Blocks, extra: [.. segments.SelectMany(bytes => bytes)]);

    private static byte[] Jfif(int dpi) =>
        JpegFixture.Segment(0xE0, [.. "JFIF\0"u8, 1, 1, 1, (byte)(dpi >> 8), (byte)dpi, (byte)(dpi >> 8), (byte)dpi, 0, 0]);

    private static byte[] Exif(byte[] tags) => JpegFixture.Segment(0xE1, [.. "Exif\0\0"u8, .. tags]);

    private static byte[] XmpSegment(byte[] xmp) => JpegFixture.Segment(0xE1, [.. "http://ns.adobe.com/xap/1.0/\0"u8, .. xmp]);

    private static byte[] Xmp(string attributes, string children = "") =>
        Encoding.UTF8.GetBytes($"<rdf:Description {Schemas} {attributes}>{children}</rdf:Description>");

    private static byte[] Tags(params (int Id, int Type, int Count, int Value)[] entries) =>
        [.. "II*\0\b\0\0\0"u8, .. Directory(entries)];

    private static byte[] Directory(params (int Id, int Type, int Count, int Value)[] entries) =>
    [
        (byte)entries.Length, 0,
        .. entries.SelectMany(entry => new[] { entry.Id | (entry.Type << 16), entry.Count, entry.Value })
            .SelectMany(BitConverter.GetBytes),
        0, 0, 0, 0,
    ];
}
