using EdgeSmoothing.Codecs;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.PixelFormats;

namespace EdgeSmoothing.Tests.Formats;

public class JpegTests
{
    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 2)]
    [InlineData(true, 0)]
    [InlineData(true, 3)]
    public void Baseline_and_progressive_files_decode_with_and_without_restarts(bool progressive, int restartInterval)
    {
        int[] levels = [10, 201, 128, 77, 254, 3, 90];
        Image image = JpegFixture.Flat([.. levels.Select(level => new[] { level })], progressive, restartInterval).Open();
        Files.AssertSame(Pictures.Draw(56, 8, (x, _, _, _) => levels[x / 8]), image);
    }

    [Fact]
    public void Colour_follows_the_jfif_formula()
    {
        Image image = JpegFixture.Flat([[100, 150, 90]]).Open();
        double[] expected = [100 + (1.402 * -38), 100 - (0.344136 * 22) - (0.714136 * -38), 100 + (1.772 * 22)];
        Assert.All([0, 1, 2], channel => Assert.Equal(Math.Round(expected[channel]), image.GetSample(3, 3, channel)));
    }

    [Fact]
    public void Halved_chroma_is_interpolated_and_not_repeated()
    {
        Image ramp = Pictures.Draw(32, 32, (x, y, _, c) => c == 0 ? 6 * x : c == 1 ? 100 : 6 * y, channels: 3);
        byte[] file = ImageSharpBridge.Encode(
            new Writing(ramp, new JpegCodec(), new(ImageFormat.Jpeg), new()).Packer(),
            Encoder(100, JpegColorType.YCbCrRatio420),
            new());
        Image image = file.Open();
        double error = Enumerable.Range(2, 28)
            .Average(i => Math.Abs(image.GetSample(i, 16, 0) - (6 * i)) + Math.Abs(image.GetSample(16, i, 2) - (6 * i))) / 2;
        Assert.InRange(error, 0, 0.9);
    }

    [Fact]
    public void Cmyk_becomes_rgb_with_a_warning()
    {
        // Adobe stores the inks inverted: this is full cyan and no black.
        var warnings = new List<string>();
        Image image = JpegFixture.Flat(
            [[0, 255, 255, 255]], extra: JpegFixture.Segment(0xEE, [.. "Adobe"u8, 0, 100, 0, 0, 0, 0, 0])).Open(warnings);
        Assert.Equal([0, 255, 255], Enumerable.Range(0, image.Channels).Select(channel => image.GetSample(0, 0, channel)));
        Assert.Contains("CMYK", Assert.Single(warnings));
    }

    [Fact]
    public void Grey_stays_grey() => Assert.Equal(1, Pictures.Scene(20, 20, channels: 1).Save(ImageFormat.Jpeg).Open().Channels);

    [Fact]
    public void Trailing_bytes_are_tolerated_and_a_large_trailer_is_mentioned_on_export()
    {
        byte[] file = JpegFixture.Flat([[50]]), padded = [.. file, 1, 2, 3], withVideo = [.. file, .. new byte[9000]];
        var warnings = new List<string>();
        padded.Open(warnings).Save(ImageFormat.Jpeg, warnings);
        Assert.Empty(warnings);
        withVideo.Open(warnings).Save(ImageFormat.Jpeg, warnings);
        Assert.Contains("appended data", Assert.Single(warnings));
    }

    [Theory]
    [InlineData(40)]
    [InlineData(75)]
    [InlineData(93)]
    [InlineData(97)]
    [InlineData(99)]
    [InlineData(100)]
    public void A_jpeg_is_saved_at_no_less_than_its_source_quality(int quality)
    {
        using var flat = new SixLabors.ImageSharp.Image<Rgb24>(16, 16);
        var file = new MemoryStream();
        flat.Save(file, Encoder(quality, JpegColorType.YCbCrRatio420));
        byte[] saved = file.ToArray().Open().Save(ImageFormat.Jpeg);
        int theirEstimate = SixLabors.ImageSharp.Image.Identify(saved).Metadata.GetFormatMetadata(JpegFormat.Instance).Quality;
        Assert.Equal(Math.Max(quality, 92), theirEstimate);
    }

    [Fact]
    public void Arithmetic_coding_is_named()
    {
        byte[] file = JpegFixture.Flat([[50]]);
        file[Array.IndexOf(file, (byte)0xC0)] = 0xC9;
        Assert.Contains("arithmetic", file.Refusal().Message);
    }

    private static JpegEncoder Encoder(int quality, JpegColorType type) => new() { Quality = quality, ColorType = type };
}
