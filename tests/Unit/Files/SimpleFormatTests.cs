using System.Text;
using EdgeSmoothing.Codecs;
using SixLabors.ImageSharp.Formats.Gif;
using SixLabors.ImageSharp.PixelFormats;

namespace EdgeSmoothing.Tests.Formats;

public class SimpleFormatTests
{
    [Theory]
    [InlineData("P1 3 1 # comment\n101", 255, new float[] { 0, 255, 0 })]
    [InlineData("P2\n# a\n2 1\n15\n0 15\n", 255, new float[] { 0, 255 })]
    [InlineData("P3 1 1 255 1 2 3", 255, new float[] { 1, 2, 3 })]
    [InlineData("P4 3 1\n\u00A0", 255, new float[] { 0, 255, 0 })]
    [InlineData("P5 2 1 65535\n\u0001\u0002\n\n", 65535, new float[] { 258, 2570 })]
    [InlineData("P5 1 1 4095\n\u000F\u00FF", 4095, new float[] { 4095 })]
    [InlineData("P5 1 1 255\nA\nP5 1 1 255\nB", 255, new float[] { 65, 66 })]
    public void Pnm_reads_as_its_specification_says(string file, double white, float[] samples)
    {
        Image image = Encoding.Latin1.GetBytes(file).Open();
        Assert.All([image, image.Save(ImageFormat.Pnm).Open()], each =>
        {
            Assert.Equal(samples, each.ToArray());
            Assert.Equal(white, each.White);
        });
    }

    [Fact]
    public void Colour_is_not_written_under_the_extension_for_grey() =>
        Assert.Throws<ImageException>(() => Files.Random(2, 2, 3).Save(new WriteOptions(ImageFormat.Pnm) { Extension = ".pgm" }));

    [Fact]
    public void Bmp_runs_that_cover_the_padding_do_not_shear_the_picture()
    {
        byte[] header = Files.Random(3, 2).Save(ImageFormat.Bmp)[..(54 + 1024)];
        header[30] = 1;
        byte[] file = [.. header, 4, 9, 0, 0, 0, 3, 1, 2, 3, 0, 0, 1];
        Assert.Equal([1, 2, 3, 9, 9, 9], file.Open().ToArray());
        Assert.Contains("truncated", file[..^2].Refusal().Message);
    }

    [Fact]
    public void Tga_runs_are_read_bottom_up()
    {
        byte[] file = [0, 0, 11, .. new byte[9], 2, 0, 2, 0, 8, 0, 0x81, 7, 0x01, 1, 2];
        Assert.Equal([1, 2, 7, 7], file.Open().ToArray());
        Assert.Contains("truncated", file[..^1].Refusal().Message);
    }

    [Fact]
    public void An_animated_gif_is_refused()
    {
        using var animation = new SixLabors.ImageSharp.Image<Rgb24>(4, 4);
        animation.Frames.CreateFrame();
        var file = new MemoryStream();
        animation.Save(file, new GifEncoder());
        Assert.Contains("animated", file.ToArray().Refusal().Message);
    }

    [Fact]
    public void An_animated_webp_is_refused()
    {
        byte[] file = [.. "RIFF"u8, 18, 0, 0, 0, .. "WEBPANIM"u8, 6, .. new byte[9]];
        Assert.Contains("animated", file.Refusal().Message);
    }

    [Fact]
    public void A_lossy_webp_stays_lossy_and_close()
    {
        Image source = Pictures.Scene(200, 150).Save(new WriteOptions(ImageFormat.WebP) { Quality = 80 }).Open();
        Image again = source.Save(ImageFormat.WebP).Open();
        Assert.NotNull(again.Metadata().LossyQuality);
        Assert.InRange(again.Rmse(source), 0, 3);
    }
}
