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
        Image image = Foreign(ramp, 100, JpegColorType.YCbCrRatio420).Open();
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
    public void Stray_bytes_after_a_scan_are_a_warning()
    {
        byte[] file = JpegFixture.Flat([[50], [90]]), stray = [.. file[..^2], .. Enumerable.Repeat((byte)7, 300), .. file[^2..]];
        var warnings = new List<string>();
        Files.AssertSame(file.Open(), stray.Open(warnings));
        Assert.Contains("stray bytes", Assert.Single(warnings));
    }

    [Fact]
    public void A_frame_with_no_Huffman_tables_has_the_standard_ones()
    {
        // ImageSharp writes the standard's tables.
        byte[] file = Foreign(Pictures.Scene(64, 48).Noisy(40), 100, JpegColorType.YCbCrRatio420);
        int tables = file.AsSpan().IndexOf([(byte)0xFF, (byte)0xC4]), end = tables + 2 + ByteOrder.Big.U16(file, tables + 2);
        Assert.Equal(
            JpegStandard.HuffmanTables.Data.Order(), file[(tables + 4)..end].Order());
        Files.AssertSame(file.Open(), ((byte[])[.. file[..tables], .. file[end..]]).Open());
    }

    [Theory]
    [InlineData(1, 1, false, 37, 29)]
    [InlineData(2, 1, false, 37, 29)]
    [InlineData(1, 2, true, 8, 65)]
    [InlineData(2, 2, true, 49, 33)]
    [InlineData(4, 1, true, 70, 17)]
    [InlineData(2, 2, false, 1, 1)]
    public void Another_decoder_reads_every_layout(int across, int down, bool progressive, int width, int height)
    {
        // Chroma is even, so that its layout costs nothing, and luma is as rough as can be.
        Image luma = Files.Random(width, height).Map(sample => 40 + Math.Round(sample / 2));
        Image image = Pictures.Draw(width, height, (x, y, _, c) => luma.GetSample(x, y) + (30 * c), channels: 3);
        JpegCoding finest = JpegCoding.Standard(100, 3);
        byte[] file = image.With(new FileMetadata
        {
            Jpeg = finest
                with
            { Components = [new(1, across, down, 0), .. finest.Components.Skip(1)], IsProgressive = progressive },
        }).Save(ImageFormat.Jpeg);
        using var theirs = SixLabors.ImageSharp.Image.Load<Rgb24>(file);
        Assert.InRange(Pictures.Draw(width, height, (x, y, _, c) => ImageSharpBridge.Row(theirs, y)[(3 * x) + c], 3)
            .MaxDifference(image), 0, 3);
        JpegCoding kept = file.Open().Metadata().Jpeg;
        Assert.Equal((across, down, progressive), (kept.Components[0].Across, kept.Components[0].Down, kept.IsProgressive));
    }

    [Fact]
    public void Huffman_codes_are_no_longer_than_16_bits_and_leave_all_ones_free()
    {
        var codes = new JpegCodes();
        Enumerable.Range(0, 40).ToList().ForEach(symbol => codes.Counts[symbol] = 1L << symbol);
        Assert.Equal(40, codes.Build()[..16].Sum(count => count));
        Assert.Equal(1 - Math.Pow(2, -16), codes.Codes[..40].Sum(code => Math.Pow(2, -(code & 31))));
    }

    [Theory]
    [InlineData(ImageFormat.Jpeg)]
    [InlineData(ImageFormat.Tiff)]
    [InlineData(ImageFormat.WebP)]
    public void A_lossy_file_does_not_swell(ImageFormat format) => Assert.All([35, 70, 90], quality =>
    {
        Image photo = Pictures.Scene(200, 152).Noisy(6).Rounded();
        byte[] jpeg = Foreign(photo, quality, JpegColorType.YCbCrRatio420), source = format switch
        {
            ImageFormat.Jpeg => jpeg,
            ImageFormat.Tiff =>
                new TiffFixture()
                    .Page(200, 152, 8, [jpeg], (259, 7), (262, 6), (277, 3), (530, Enumerable.Repeat(2, 2).ToArray())).Build(),
            _ => photo.Save(new WriteOptions(format) { Quality = quality }),
        };
        Image touched = source.Open().Noisy(1);
        byte[] saved = touched.Save(format);
        Assert.InRange((double)saved.Length / source.Length, 0.6, 1.1);
        Assert.InRange(saved.Open().Psnr(touched), 33, 60);
    });

    [Theory]
    [InlineData(40)]
    [InlineData(75)]
    [InlineData(93)]
    [InlineData(97)]
    [InlineData(99)]
    [InlineData(100)]
    public void A_jpeg_is_saved_at_its_source_quality(int quality)
    {
        using var flat = new SixLabors.ImageSharp.Image<Rgb24>(16, 16);
        var file = new MemoryStream();
        flat.Save(file, Encoder(quality, JpegColorType.YCbCrRatio420));
        byte[] saved = file.ToArray().Open().Save(ImageFormat.Jpeg);
        int theirEstimate = SixLabors.ImageSharp.Image.Identify(saved).Metadata.GetFormatMetadata(JpegFormat.Instance).Quality;
        Assert.Equal(SixLabors.ImageSharp.Image.Identify(file.ToArray()).Metadata.GetFormatMetadata(JpegFormat.Instance).Quality,
            theirEstimate);
        Assert.Equal(JpegColorType.YCbCrRatio420,
            SixLabors.ImageSharp.Image.Identify(saved).Metadata.GetFormatMetadata(JpegFormat.Instance).ColorType);
    }

    [Fact]
    public void Arithmetic_coding_is_named()
    {
        byte[] file = JpegFixture.Flat([[50]]);
        file[Array.IndexOf(file, (byte)0xC0)] = 0xC9;
        Assert.Contains("arithmetic", file.Refusal().Message);
    }

    private static byte[] Foreign(Image image, int quality, JpegColorType type) =>
        ImageSharpBridge.Encode(
            new Writing(image, new JpegCodec(), new(ImageFormat.Jpeg), new()).Packer(), Encoder(quality, type), new());

    private static JpegEncoder Encoder(int quality, JpegColorType type) => new() { Quality = quality, ColorType = type };
}
