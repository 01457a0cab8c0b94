using BitMiracle.LibTiff.Classic;

namespace EdgeSmoothing.Tests.Formats;

public class TiffTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void Planar_16_bit_colour_reads_in_either_byte_order_and_as_BigTiff(bool bigEndian, bool bigTiff)
    {
        var tiff = new TiffFixture(bigEndian, bigTiff);
        byte[] Plane(int a, int b) => [.. tiff.Number(a, 2), .. tiff.Number(b, 2)];
        Image image =
            tiff.Page(2, 1, 16, [Plane(1, 258), Plane(3, 4), Plane(65535, 6)], (262, 2), (277, 3), (284, 2)).Build().Open();
        Assert.Equal([1, 258, 3, 4, 65535, 6], image.ToArray());
        Files.AssertSame(image, image.Save(ImageFormat.Tiff).Open());
    }

    [Fact]
    public void Tiles_that_overhang_the_page_are_cut_to_it()
    {
        byte[][] tiles = [.. Enumerable.Range(0, 4)
            .Select(t => Enumerable.Range(0, 256).Select(i => (byte)((t % 2 * 16) + (i % 16) + (5 * ((t / 2 * 16) + (i / 16)))))
            .ToArray())];
        Files.AssertSame(
            Pictures.Draw(20, 17, (x, y, _, _) => x + (5 * y)),
            new TiffFixture().Page(20, 17, 8, tiles, (322, 16), (323, 16)).Build().Open());
    }

    [Theory]
    [InlineData(12, 1, 1, new byte[] { 0x12, 0x3F, 0xFF }, 0x123, 4095)]
    [InlineData(4, 1, 1, new byte[] { 0x1F }, 17, 255)]
    [InlineData(1, 1, 0, new byte[] { 0x80 }, 0, 255)]
    [InlineData(8, 1, 0, new byte[] { 5, 255 }, 250, 0)]
    [InlineData(8, 2, 1, new byte[] { 0x80, 0x7F }, -128, 127)]
    [InlineData(16, 2, 1, new byte[] { 0xFE, 0xFF, 0, 1 }, -2, 256)]
    [InlineData(16, 3, 1, new byte[] { 0, 0x3C, 0, 0xC1 }, 1, -2.5f)]
    public void Samples_mean_what_their_tags_say_and_survive_export(
        int bits, int format, int photometric, byte[] row, float first, float second)
    {
        Image image = new TiffFixture().Page(2, 1, bits, [row], (339, format), (262, photometric)).Build().Open();
        Assert.Equal([first, second], image.ToArray());
        Image again = image.Save(ImageFormat.Tiff).Open();
        Files.AssertSame(image, again);
        Assert.Equal(image.White, again.White);
    }

    [Theory]
    [InlineData(257, SampleType.UInt8, 1)]
    [InlineData(256, SampleType.UInt8, 1)]
    [InlineData(100, SampleType.UInt16, 100)]
    public void A_palette_is_expanded_at_the_depth_it_needs(int stored, SampleType type, int factor)
    {
        Image image = new TiffFixture().Page(
            2, 1, 1, [[0x80]], (262, 3), (320, new[] { 1, 2, 3, 4, 5, 6 }.Select(v => v * stored).ToArray())).Build().Open();
        Assert.Equal(type, image.SampleType);
        Assert.Equal(new[] { 2f, 1, 4, 3, 6, 5 }.Select(v => v * factor), image.ToArray());
    }

    [Theory]
    [InlineData(Compression.LZW, 0)]
    [InlineData(Compression.PACKBITS, 0)]
    [InlineData(Compression.DEFLATE, 0)]
    [InlineData(Compression.JPEG, 3)]
    public void The_usual_compressions_are_read(Compression compression, double tolerance)
    {
        Image ramp = Pictures.Draw(32, 16, (x, y, _, _) => (3 * x) + (2 * y));
        byte[] file = TiffFixture.FromLibrary(
            32, 16, [.. ramp.ToArray().Select(v => (byte)v)], (TiffTag.BITSPERSAMPLE, 8), (TiffTag.ROWSPERSTRIP, 16),
                (TiffTag.PHOTOMETRIC, 1), (TiffTag.COMPRESSION, compression));
        Assert.InRange(file.Open().MaxDifference(ramp), 0, tolerance);
    }

    [Fact]
    public void Premultiplied_alpha_is_undone_and_redone()
    {
        Image image = new TiffFixture().Page(2, 1, 8, [[20, 51, 7, 9]], (277, 2), (338, 1)).Build().Open();
        Assert.Equal(100, image.GetSample(0, 0));
        Files.AssertSame(image, image.Save(ImageFormat.Tiff).Open());
    }

    [Fact]
    public void Cmyk_becomes_rgb_with_a_warning()
    {
        var warnings = new List<string>();
        Assert.Equal(
            [0, 204, 163],
            new TiffFixture().Page(1, 1, 8, [[255, 0, 51, 51]], (262, 5), (277, 4)).Build().Open(warnings).ToArray());
        Assert.Contains("CMYK", Assert.Single(warnings));
    }

    [Fact]
    public void Channels_that_are_not_colours_become_pages()
    {
        Image image = new TiffFixture().Page(1, 1, 8, [[1, 2, 3, 4, 5]], (277, 5), (338, new int[4])).Build().Open();
        Assert.Equal((5, 1), (image.Depth, image.Channels));
        Assert.Equal([1, 2, 3, 4, 5], image.ToArray());
    }

    [Fact]
    public void Pages_of_different_sizes_become_numbered_images()
    {
        IReadOnlyList<Image> images =
            new TiffFixture().Page(2, 1, 8, [[1, 2]]).Page(1, 1, 8, [[3]]).Page(2, 1, 8, [[4, 5]]).Build().OpenAll("scan.tif");
        Assert.Equal(["scan-001.tif", "scan-002.tif", "scan-003.tif"], images.Select(image => image.Name));
        Assert.Equal([1, 2, 3, 4, 5], images.SelectMany(image => image.ToArray()));
    }

    [Fact]
    public void Each_page_keeps_its_own_description()
    {
        Image image = new TiffFixture().Page(1, 1, 8, [[1]], (270, "first")).Page(1, 1, 8, [[2]], (270, "second")).Build().Open();
        Assert.False(image.IsVolume);
        using Tiff tiff = Tiff.ClientOpen("result", "r", new MemoryStream(image.Save(ImageFormat.Tiff)), new TiffStream());
        Assert.True(tiff.ReadDirectory());
        Assert.Equal("second", tiff.GetField(TiffTag.IMAGEDESCRIPTION)[0].ToString());
    }

    [Theory]
    [InlineData("slices=3", true)]
    [InlineData("channels=3", false)]
    [InlineData("frames=3", false)]
    public void An_ImageJ_stack_with_one_directory_has_all_its_slices(string axis, bool volume)
    {
        string description = $"ImageJ=1.54\nimages=3\n{axis}\nunit=nm\nspacing=2.5\n";
        Image image =
            new TiffFixture(bigEndian: true).Page(1, 1, 16, [[0, 1, 0, 2, 1, 0]], (270, description), (279, 2)).Build().Open();
        Assert.All([image, image.Save(ImageFormat.Tiff).Open()], each =>
        {
            Assert.Equal([1, 2, 256], each.ToArray());
            Assert.Equal((volume, new VoxelSize(1, 1, 2.5, "nm")), (each.IsVolume, each.Metadata().VoxelSize));
        });
    }

    [Theory]
    [InlineData(ImageFormat.Png, null)]
    [InlineData(ImageFormat.Tiff, 16)]
    public void White_of_twelve_bits_stays_white(ImageFormat format, int? bits) => Assert.Equal(
        [0, 65535],
        new TiffFixture().Page(2, 1, 12, [[0, 0x0F, 0xFF]]).Build().Open()
            .Save(new Codecs.WriteOptions(format) { BitDepth = bits })
            .Open().ToArray());

    [Fact]
    public void An_empty_strip_is_zeros() =>
        Assert.Equal([7, 0, 9], new TiffFixture().Page(1, 3, 8, [[7], [], [9]], (278, 1)).Build().Open().ToArray());

    [Fact]
    public void An_unknown_kind_of_extra_sample_is_alpha() =>
        Assert.True(new TiffFixture().Page(1, 1, 8, [[7, 9]], (277, 2), (338, 999)).Build().Open().HasAlpha);

    [Fact]
    public void Alpha_is_not_written_beside_single_bits()
    {
        byte[] file = Pictures.Draw(8, 1, (x, _, _, _) => x % 2 * 255, channels: 2).With(new() { StoredMaximum = 1 })
            .Save(ImageFormat.Tiff);
        using Tiff tiff = Tiff.ClientOpen("result", "r", new MemoryStream(file), new TiffStream());
        Assert.Equal(8, tiff.GetField(TiffTag.BITSPERSAMPLE)[0].ToInt());
    }

    [Fact]
    public void Digits_that_a_float_cannot_hold_draw_a_warning()
    {
        var warnings = new List<string>();
        new TiffFixture().Page(1, 1, 32, [[1, 0, 0, 1]]).Build().Open(warnings);
        Assert.Contains("rounded", Assert.Single(warnings));
    }

    [Theory]
    [InlineData(50706, 1, "camera raw")]
    [InlineData(262, 32803, "camera raw")]
    [InlineData(259, 50000, "Zstandard")]
    public void What_is_not_supported_is_named(int tag, int value, string name) =>
        Assert.Contains(name, new TiffFixture().Page(1, 1, 8, [[1]], (tag, value)).Build().Refusal().Message);
}
