using CsCheck;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Tests.Formats;

public class RoundTripTests
{
    [Theory]
    [InlineData(ImageFormat.Png, "1234")]
    [InlineData(ImageFormat.Tiff, "1234")]
    [InlineData(ImageFormat.Tga, "1234")]
    [InlineData(ImageFormat.Bmp, "134")]
    [InlineData(ImageFormat.WebP, "34")]
    [InlineData(ImageFormat.Pnm, "13")]
    [InlineData(ImageFormat.Nifti, "1")]
    public void A_lossless_format_returns_the_samples_depth_and_channels(ImageFormat format, string channelCounts)
    {
        Codec codec = Codecs.Formats.Of(format);
        var cases = Gen.Select(
            Gen.Int[1, 70], Gen.Int[1, 40], Gen.OneOfConst([.. channelCounts.Select(digit => digit - '0')]),
            Gen.OneOfConst([.. codec.SampleTypes]), Gen.Int[1, codec.Holds.HasFlag(Holds.Pages) ? 3 : 1], Gen.Int);
        Properties.Hold(cases, 60, sample =>
        {
            Image image = Files.Random(sample.Item1, sample.Item2, sample.Item3, sample.Item4, sample.Item5, sample.Item6);
            var warnings = new List<string>();
            Files.AssertSame(image, image.Save(format, warnings).Open(warnings));
            Assert.Empty(warnings);
        });
    }

    [Theory]
    [InlineData(ImageFormat.Png)]
    [InlineData(ImageFormat.Tiff)]
    [InlineData(ImageFormat.WebP)]
    public void An_image_of_many_strips_returns_whole(ImageFormat format)
    {
        Image image = Pictures.Scene(700, 400).Noisy(3).Rounded();
        Files.AssertSame(image, image.Save(format).Open());
    }

    [Theory]
    [InlineData(ImageFormat.Png)]
    [InlineData(ImageFormat.WebP)]
    [InlineData(ImageFormat.Bmp)]
    [InlineData(ImageFormat.Tga)]
    public void An_opaque_or_invisible_alpha_channel_is_still_kept(ImageFormat format) => Assert.All([0, 255], alpha =>
    {
        Image image = Pictures.Draw(9, 7, (x, y, _, c) => c == 3 ? alpha : (x * 20) + y + c, channels: 4);
        Files.AssertSame(image, image.Save(format).Open());
    });

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Gif_is_exact_up_to_256_colours(int channels)
    {
        Image image = Pictures.Draw(16, 16, (x, y, _, c) => c == 0 ? x + (16 * y) : 7 * c, channels);
        Files.AssertSame(image, image.Save(ImageFormat.Gif).Open());
    }

    [Fact]
    public void Gif_keeps_transparency_in_a_flat_picture()
    {
        Image image = Pictures.Draw(300, 300, (x, y, _, c) => x > y ? 0 : c == 3 ? 255 : 40 * c, channels: 4);
        Files.AssertSame(image, image.Save(ImageFormat.Gif).Open());
    }

    [Theory]
    [InlineData(ImageFormat.Png, 1)]
    [InlineData(ImageFormat.Png, 15)]
    [InlineData(ImageFormat.Tiff, 1)]
    [InlineData(ImageFormat.Tiff, 3)]
    [InlineData(ImageFormat.Bmp, 1)]
    [InlineData(ImageFormat.Pnm, 1)]
    [InlineData(ImageFormat.Pnm, 100)]
    public void Few_bits_stay_few_until_the_samples_need_more(ImageFormat format, int maximum)
    {
        Image narrow = Pictures.Draw(21, 9, (x, y, _, _) => Math.Round((x + y) % (maximum + 1) * 255.0 / maximum))
            .With(new() { StoredMaximum = maximum });
        Image again = narrow.Save(format).Open();
        Files.AssertSame(narrow, again);
        Assert.Equal(maximum, again.Metadata().StoredMaximum);

        Image greys = Files.Random(21, 9).With(narrow.Metadata());
        Files.AssertSame(greys, greys.Save(format).Open());
    }

    [Theory]
    [InlineData(ImageFormat.Tiff)]
    [InlineData(ImageFormat.Nifti)]
    public void Floats_keep_every_bit(ImageFormat format)
    {
        float[] samples = [float.NaN, float.PositiveInfinity, float.MinValue, float.MaxValue, float.Epsilon, -0f];
        float[] again = Image.FromArray(samples, 3, 2).Save(format).Open().ToArray();
        Assert.Equal(samples.Select(BitConverter.SingleToInt32Bits), again.Select(BitConverter.SingleToInt32Bits));
    }

    [Theory]
    [InlineData(ImageFormat.Tiff)]
    [InlineData(ImageFormat.Nifti)]
    public void A_volume_stays_a_volume_with_its_voxel_size(ImageFormat format)
    {
        var size = new VoxelSize(0.25, 0.5, 2, "micron");
        Image again = Files.Random(5, 4, depth: 3).With(new() { VoxelSize = size }).Save(format).Open();
        Assert.Equal((true, size), (again.IsVolume, again.Metadata().VoxelSize));
    }

    [Fact]
    public void Bit_depths_convert_black_to_black_and_white_to_white()
    {
        Image bytes = Image.FromArray([0, 51, 255], 3, 1, sampleType: SampleType.UInt8);
        Image words = bytes.Save(new WriteOptions(ImageFormat.Png) { BitDepth = 16 }).Open();
        Assert.Equal([0, 13107, 65535], words.ToArray());
        Assert.Equal([0, 0.2f, 1], words.Save(new WriteOptions(ImageFormat.Tiff) { BitDepth = 32 }).Open().ToArray());
        Assert.Equal([0, 51, 255], words.Save(new WriteOptions(ImageFormat.Png) { BitDepth = 8 }).Open().ToArray());
        Assert.Equal([0, 16384, 65535], Image.FromArray([-100, 0, 300], 3, 1).Save(ImageFormat.Png).Open().ToArray());
    }

    [Fact]
    public void Whole_numbers_are_rounded_and_clipped_on_export() => Assert.Equal(
        [0, 0, 1, 255], Image.FromArray([-9, 0.4f, 0.6f, 300], 4, 1, sampleType: SampleType.UInt8).Save(ImageFormat.Png)
            .Open().ToArray());

    [Theory]
    [InlineData(ImageFormat.Jpeg, 4, SampleType.UInt8, "no transparency")]
    [InlineData(ImageFormat.Jpeg, 3, SampleType.UInt16, "cannot hold UInt16")]
    [InlineData(ImageFormat.Png, 1, SampleType.Float32, "cannot hold Float32")]
    [InlineData(ImageFormat.Gif, 3, SampleType.UInt8, "256 colours")]
    [InlineData(ImageFormat.Gif, 2, SampleType.UInt8, "partial transparency")]
    public void A_loss_that_was_not_asked_for_is_a_warning(ImageFormat format, int channels, SampleType type, string warning)
    {
        var warnings = new List<string>();
        Files.Random(30, 30, channels, type).Save(format, warnings);
        Assert.Contains(warning, Assert.Single(warnings));
    }

    [Fact]
    public void Transparency_is_laid_over_white_where_it_cannot_be_kept() => Assert.Equal(
        [255, 224, 100], Image.FromArray([100, 100, 100, 0, 51, 255], 3, 1, 2, sampleType: SampleType.UInt8).Save(ImageFormat.Pnm)
            .Open().ToArray());

    [Fact]
    public void Pages_are_never_squeezed_into_one() => Assert.Equal(
        ImageError.FormatCannotHoldImage, Assert.Throws<ImageException>(
            () => Files.Random(4, 4, depth: 2).Save(ImageFormat.Png)).Error);
}
