using EdgeSmoothing.Codecs;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace EdgeSmoothing.Tests.Formats;

/// <summary>ImageSharp's PNG codec, which the product does not use, is the other implementation.</summary>
public class PngTests
{
    public static IEnumerable<object[]> Kinds =>
    [
        .. from kind in new (PngColorType Type, int[] Depths)[]
           {
               (PngColorType.Grayscale, [1, 2, 4, 8, 16]), (PngColorType.Palette, [1, 2, 4, 8]), (PngColorType.Rgb, [8, 16]),
               (PngColorType.GrayscaleWithAlpha, [8, 16]), (PngColorType.RgbWithAlpha, [8, 16]),
           }
           from depth in kind.Depths
           from interlaced in new[] { false, true }
           select new object[] { kind.Type, depth, interlaced },
    ];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_kind_reads_as_another_decoder_reads_it(PngColorType type, int depth, bool interlaced) =>
        Assert.All([PngFilterMethod.Sub, PngFilterMethod.Up, PngFilterMethod.Average, PngFilterMethod.Paeth], filter =>
        {
            var pixels = new byte[19 * 11 * 8];
            new Random(depth).NextBytes(pixels);
            using var source = SixLabors.ImageSharp.Image.LoadPixelData<Rgba64>(pixels, 19, 11);
            var file = new MemoryStream();
            source.Save(file, new PngEncoder
            {
                ColorType = type,
                BitDepth = (PngBitDepth)depth,
                FilterMethod = filter,
                InterlaceMethod = interlaced ? PngInterlaceMode.Adam7 : PngInterlaceMode.None,
            });
            AssertReadAlike(file.ToArray(), file.ToArray().Open());
        });

    [Theory]
    [InlineData(1, SampleType.UInt8)]
    [InlineData(2, SampleType.UInt16)]
    [InlineData(3, SampleType.UInt8)]
    [InlineData(4, SampleType.UInt16)]
    public void Another_decoder_reads_what_we_write(int channels, SampleType type)
    {
        Image image = Files.Random(333, 300, channels, type);
        AssertReadAlike(image.Save(ImageFormat.Png), image);
    }

    [Theory]
    [InlineData(PngInterlaceMode.None)]
    [InlineData(PngInterlaceMode.Adam7)]
    public void A_picture_of_many_bands_and_chunks_is_read_on_any_number_of_threads(PngInterlaceMode interlace)
    {
        var samples = new byte[700 * 601];
        new Random(1).NextBytes(samples);
        using var source = SixLabors.ImageSharp.Image.LoadPixelData<L8>(samples, 700, 601);
        var file = new MemoryStream();
        source.Save(file, new PngEncoder { InterlaceMethod = interlace, FilterMethod = PngFilterMethod.Paeth });
        Assert.All([1, 3], threads => Assert.Equal(
            samples.Select(sample => (float)sample), Pictures.Decode(file.ToArray(), new Work(threads)).ToArray()));
    }

    [Fact]
    public void An_empty_data_chunk_is_harmless_and_a_wrong_checksum_on_any_is_damage()
    {
        Image image = Files.Random(30, 20);
        byte[] file = image.Save(ImageFormat.Png);
        var empty = new MemoryStream();
        new PngChunk("IDAT", []).Write(empty);
        byte[] padded = [.. file[..33], .. empty.ToArray(), .. file[33..^12], .. empty.ToArray(), .. file[^12..]];
        Files.AssertSame(image, padded.Open());
        Assert.All([44, padded.Length - 25, padded.Length - 13], at =>
        {
            byte[] damaged = [.. padded];
            damaged[at] ^= 1;
            Assert.Contains("checksum of its IDAT", damaged.Refusal().Message);
        });
    }

    [Fact]
    public void A_repeating_pattern_shrinks_though_it_has_no_runs()
    {
        Image tile = Files.Random(37, 9), pattern = Pictures.Draw(600, 400, (x, y, _, _) => tile.GetSample(x % 37, y % 9));
        Assert.InRange(pattern.Save(ImageFormat.Png).Length, 0, 600 * 400 / 20);
    }

    [Fact]
    public void Bytes_are_rounded_to_even_and_clipped()
    {
        float[] samples = [-1e9f, -0.6f, 0.5f, 1.5f, 2.5f, 2.51f, 254.5f, 255.4f, 1e9f, float.NaN];
        Image image = Image.FromArray(samples, samples.Length, 1, sampleType: SampleType.UInt8);
        Assert.Equal([0, 0, 0, 2, 2, 3, 254, 255, 255, 0], image.Save(ImageFormat.Png).Open().ToArray());
    }

    [Fact]
    public void A_colour_key_becomes_alpha() =>
        Assert.Equal(
            [7, 9, 255, 0],
            WithChunk(Image.FromArray([7, 9], 2, 1, sampleType: SampleType.UInt8), new("tRNS", [0, 9])).Open().ToArray());

    [Fact]
    public void Gamma_and_text_are_kept()
    {
        foreach (PngChunk chunk in new PngChunk[] { new("gAMA", [0, 0, 177, 143]), new("tEXt", [.. "Title\0Quay"u8]) })
        {
            byte[] file = WithChunk(Files.Random(4, 4), chunk);
            Assert.Equal(file, file.Open().Save(ImageFormat.Png));
        }
    }

    [Fact]
    public void An_animation_is_refused() =>
        Assert.Contains("animated", WithChunk(Files.Random(4, 4), new("fdAT", new byte[8])).Refusal().Message);

    private static byte[] WithChunk(Image image, PngChunk chunk)
    {
        var bytes = new MemoryStream();
        chunk.Write(bytes);
        byte[] file = image.Save(ImageFormat.Png);
        return [.. file[..33], .. bytes.ToArray(), .. file[33..]];
    }

    private static void AssertReadAlike(byte[] file, Image ours)
    {
        using var theirs = SixLabors.ImageSharp.Image.Load<Rgba64>(file);
        Image expected = Pictures.Draw(
            theirs.Width,
            theirs.Height,
            (x, y, _, c) =>
                (c == ours.ColorChannels ? theirs[x, y].A : c == 0 ? theirs[x, y].R : c == 1 ? theirs[x, y].G : theirs[x,
                    y].B) * ours.White / 65535,
            ours.Channels);
        Assert.True(expected.ToArray().SequenceEqual(ours.ToArray()));
    }
}
