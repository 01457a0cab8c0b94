using System.Text;
using EdgeSmoothing.Codecs;
using SixLabors.ImageSharp.Metadata.Profiles.Exif;
using SixLabors.ImageSharp.Metadata.Profiles.Iptc;

namespace EdgeSmoothing.Tests.Formats;

/// <summary>EXIF and IPTC data is made and checked by ImageSharp's parsers, which the product never uses.</summary>
public class MetadataTests
{
    private static readonly ImageFormat[] Rich = [ImageFormat.Jpeg, ImageFormat.Png, ImageFormat.Tiff, ImageFormat.WebP];

    public static IEnumerable<object[]> Routes => Rich.SelectMany(from => Rich.Select(to => new object[] { from, to }));

    [Theory]
    [MemberData(nameof(Routes))]
    public void Metadata_survives_within_and_across_formats(ImageFormat from, ImageFormat to)
    {
        FileMetadata original = Everything(orientation: 1, profileLength: 150_000);
        FileMetadata kept = Pictures.Scene(16, 8).With(original).Save(from).Open().Save(to).Open().Metadata();
        Assert.Equal(original.Icc, kept.Icc);
        Assert.Equal(original.Xmp, kept.Xmp);
        Assert.Equal(new Resolution(300, 150), kept.Resolution);
        var exif = new ExifProfile(kept.Exif);
        Assert.Equal("A. Photographer", exif.GetValue(ExifTag.Artist).Value);
        Assert.Equal("N", exif.GetValue(ExifTag.GPSLatitudeRef).Value);
        Assert.Equal(0.004, exif.GetValue(ExifTag.ExposureTime).Value.ToDouble());
        if (from != ImageFormat.WebP && to != ImageFormat.WebP)
        {
            Assert.Equal("Harbour", new IptcProfile(kept.Iptc).GetValues(IptcTag.City).Single().Value);
        }
    }

    [Theory]
    [InlineData(ImageFormat.Jpeg)]
    [InlineData(ImageFormat.Png)]
    [InlineData(ImageFormat.Tiff)]
    [InlineData(ImageFormat.WebP)]
    public void Stripping_removes_who_and_where_and_keeps_profile_and_resolution(ImageFormat format)
    {
        Image source = Pictures.Scene(16, 8).With(Everything(orientation: 1)).Save(format).Open();
        byte[] file = source.Save(new WriteOptions(format) { StripMetadata = true });
        Assert.All(
            ["Photographer", "Harbour", "xmpmeta", "Raw profile"],
            text => Assert.DoesNotContain(text, Encoding.Latin1.GetString(file)));
        FileMetadata kept = file.Open().Metadata();
        Assert.Equal(source.Metadata().Icc, kept.Icc);
        Assert.Equal(new Resolution(300, 150), kept.Resolution);
        Assert.Null(Exif.Parse(kept.Exif)?[Tag.GpsDirectory]);
    }

    [Theory]
    [InlineData(1, 3, "123456")]
    [InlineData(2, 3, "321654")]
    [InlineData(3, 3, "654321")]
    [InlineData(4, 3, "456123")]
    [InlineData(5, 2, "142536")]
    [InlineData(6, 2, "415263")]
    [InlineData(7, 2, "635241")]
    [InlineData(8, 2, "362514")]
    public void Orientation_is_applied_once_and_holds_in_every_format(int orientation, int width, string upright)
    {
        Image stored = Image.FromArray([1, 2, 3, 4, 5, 6], 3, 2, sampleType: SampleType.UInt8).With(Everything(orientation));
        Image image = stored.Save(ImageFormat.Png).Open();
        Assert.Equal(1, new ExifProfile(image.Metadata().Exif).GetValue(ExifTag.Orientation).Value);
        Assert.Contains("tiff:Orientation=\"1\"", Encoding.ASCII.GetString(image.Metadata().Xmp));
        Assert.Equal(width == 3 ? new Resolution(300, 150) : new Resolution(150, 300), image.Metadata().Resolution);
        Assert.All(Enum.GetValues<ImageFormat>().Except([ImageFormat.Jpeg, ImageFormat.Pdf]), format =>
        {
            Image again = image.Save(format).Open();
            Assert.Equal((width, upright), (again.Width, string.Concat(again.GetPlane())));
        });
        Assert.Equal(width, image.Save(ImageFormat.Jpeg).Open().Width);
    }

    [Fact]
    public void What_a_format_cannot_hold_is_named_in_one_warning()
    {
        var warnings = new List<string>();
        Pictures.Scene(16, 8).With(Everything(1)).Save(ImageFormat.Bmp, warnings);
        Assert.Equal("The BMP file does not keep the image's EXIF data, XMP data, IPTC data.", Assert.Single(warnings));
    }

    [Fact]
    public void Bmp_keeps_profile_and_resolution()
    {
        FileMetadata original =
            Everything(1), kept = Pictures.Scene(15, 8).With(original).Save(ImageFormat.Bmp).Open().Metadata();
        Assert.Equal(original.Icc, kept.Icc);
        Assert.Equal(original.Resolution, kept.Resolution);
    }

    [Fact]
    public void Metadata_rides_through_a_filter()
    {
        Image image = Pictures.Scene(16, 8).With(Everything(1));
        Assert.Same(image.Metadata(), image.Through(new Filters.NonLocal.NlMeansFilter { NoiseSigma = 5 }).Metadata());
    }

    internal static FileMetadata Everything(int orientation, int profileLength = 40)
    {
        var exif = new ExifProfile();
        exif.SetValue(ExifTag.Artist, "A. Photographer");
        exif.SetValue(ExifTag.Orientation, (ushort)orientation);
        exif.SetValue(ExifTag.GPSLatitudeRef, "N");
        exif.SetValue(ExifTag.ExposureTime, new SixLabors.ImageSharp.Rational(1, 250));
        var iptc = new IptcProfile();
        iptc.SetValue(IptcTag.City, "Harbour");
        iptc.UpdateData();
        return new FileMetadata
        {
            Icc = [.. Enumerable.Range(0, profileLength).Select(i => (byte)(i % 251))],
            Exif = exif.ToByteArray(),
            Xmp = Encoding.ASCII.GetBytes($"<x:xmpmeta tiff:Orientation=\"{orientation}\"/>"),
            Iptc = iptc.Data,
            Resolution = new(300, 150),
        };
    }
}
