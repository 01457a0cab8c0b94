using System.IO.Compression;
using BitMiracle.LibTiff.Classic;
using CsCheck;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Tests.Formats;

public class DamageTests
{
    /// <summary>Not a measure of speed: it only turns an endless loop into a failure.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private static readonly Image Photo = Pictures.Scene(19, 13).With(MetadataTests.Everything(orientation: 6));

    private static readonly Dictionary<string, Func<byte[]>> Samples = new()
    {
        ["png"] = () => Photo.Save(ImageFormat.Png),
        ["jpeg"] = () => Photo.Save(ImageFormat.Jpeg),
        ["progressive"] =
            () => JpegFixture.Flat([[10, 120, 130], [200, 90, 160], [91, 128, 127]], progressive: true, restartInterval: 2),
        ["tiff"] = () => Photo.Save(ImageFormat.Tiff),
        ["stack"] = () => Files.Random(7, 5, 1, SampleType.Int16, depth: 3).Save(ImageFormat.Tiff),
        ["bigtiff"] = () => new TiffFixture(true, true)
            .Page(20, 3, 4, [new byte[128], new byte[128]], (262, 3), (320, new int[48]), (322, 16), (323, 16)).Build(),
        ["fax"] = () => TiffFixture.FromLibrary(
            16, 4, [1, 2, 3, 4, 250, 6, 7, 8], (TiffTag.COMPRESSION, Compression.CCITTFAX4), (TiffTag.PHOTOMETRIC, 0)),
        ["webp"] = () => Photo.Save(ImageFormat.WebP),
        ["lossy"] = () => Files.Random(9, 7, 4).Save(new WriteOptions(ImageFormat.WebP) { Quality = 60 }),
        ["bmp"] = () => Photo.Save(ImageFormat.Bmp),
        ["gif"] = () => Files.Random(9, 7, 3).Save(ImageFormat.Gif),
        ["tga"] = () => Photo.Save(ImageFormat.Tga),
        ["pgm"] = () => Files.Random(7, 5, 1, SampleType.UInt16).Save(ImageFormat.Pnm),
        ["nifti"] = () => Files.Random(7, 5, 1, SampleType.Int16, depth: 3).Save(ImageFormat.Nifti),
        ["nifti.gz"] = () => Files.Random(7, 5, depth: 3).Save(new WriteOptions(ImageFormat.Nifti) { Extension = ".nii.gz" }),
    };

    public static TheoryData<string> Names => [.. Samples.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public Task Every_truncation_is_refused_or_loses_no_pixel(string name) => Task.Run(() =>
    {
        byte[] whole = Samples[name]();
        Image original = whole.Open();
        for (int length = 1; length < whole.Length; length++)
        {
            if (OpenOrRefuse(whole[..length]) is { } images)
            {
                Files.AssertSame(original, Assert.Single(images));
            }
        }
    }).WaitAsync(Patience);

    [Theory]
    [MemberData(nameof(Names))]
    public Task A_change_to_any_byte_gives_an_image_or_a_clean_error(string name) => Task.Run(() =>
    {
        byte[] whole = Samples[name]();
        int refused = 0;
        for (int at = 0; at < whole.Length; at++)
        {
            foreach (int value in new[] { 0, 0xFF, whole[at] ^ 1 })
            {
                refused += Survives([.. whole[..at], (byte)value, .. whole[(at + 1)..]]) ? 0 : 1;
            }
        }

        Properties.Hold(Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Byte).Array[2, 6], 300, changes =>
        {
            byte[] file = [.. whole];
            Array.ForEach(changes, change => file[change.Item1] = change.Item2);
            Survives(file);
        });
        Assert.InRange(refused, 4, 3 * whole.Length);
    }).WaitAsync(Patience);

    [Fact]
    public Task Png_chunks_with_any_content_and_a_right_checksum_are_handled() => Task.Run(() =>
    {
        byte[] whole = Samples["png"]();
        var file = new Reading(new MemoryStream(whole) { Position = 8 }, new ReadOptions(), new Work());
        var chunks = new List<PngChunk>();
        while (file.Remaining > 0)
        {
            chunks.Add(PngChunk.Read(file));
        }

        int opened = 0;
        Properties.Hold(Gen.Select(Gen.Int[0, chunks.Count - 2], Gen.Int[0, 9999], Gen.Byte, Gen.Bool), 2000, change =>
        {
            PngChunk victim = chunks[change.Item1];
            int at = change.Item2 % victim.Data.Length;
            byte[] data = change.Item4 ? victim.Data[..at] : [.. victim.Data[..at], change.Item3, .. victim.Data[(at + 1)..]];
            var rebuilt = new MemoryStream();
            rebuilt.Write(whole, 0, 8);
            chunks.ForEach(chunk => (ReferenceEquals(chunk, victim) ? chunk with { Data = data } : chunk).Write(rebuilt));
            opened += Survives(rebuilt.ToArray()) ? 1 : 0;
        });
        Assert.InRange(opened, 500, 1900);
    }).WaitAsync(Patience);

    [Fact]
    public void A_jpeg_with_its_middle_missing_is_refused_though_it_ends_properly()
    {
        byte[] whole = Pictures.Scene(200, 200).Noisy(9).Save(ImageFormat.Jpeg);
        byte[] cut =
            [.. whole[..(whole.Length / 2)], 0xFF, 0xD9], zeroed = [.. whole[..3000], .. new byte[4096], .. whole[7096..]];
        Assert.All([cut, zeroed], file => Assert.Equal(ImageError.DamagedImage, file.Refusal().Error));
    }

    [Theory]
    [InlineData(4, "ftypheic", "HEIC")]
    [InlineData(128, "DICM", "DICOM")]
    [InlineData(0, "II*\0\u0010\0\0\0CR\u0002", "camera raw")]
    [InlineData(0, "FUJIFILMCCD-RAW", "camera raw")]
    [InlineData(0, "Dear reader, this is text.", "not an image")]
    public void An_unsupported_format_is_named(int offset, string signature, string name)
    {
        ImageException error = Refusal([.. new byte[offset], .. signature.Select(c => (byte)c), .. new byte[600]]);
        Assert.Equal(ImageError.UnsupportedFormat, error.Error);
        Assert.Contains(name, error.Message);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_pixel_limit_holds_in_every_format(string name) =>
        Assert.Equal(
            ImageError.ImageTooLarge, Assert.Throws<ImageException>(() => Samples[name]().OpenAll(maxMegapixels: 20e-6)).Error);

    [Fact]
    public void A_huge_image_is_refused_from_its_header_without_allocating()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains("-MaxMegapixels", Refusal([.. "P5 30000 30000 255\n"u8]).Message);
        byte[] beyondMemory = new TiffFixture().Page(40000, 40000, 8, [[0]], (277, 4000)).Build();
        Assert.Contains(
            "memory", Assert.Throws<ImageException>(() => beyondMemory.OpenAll(maxMegapixels: double.MaxValue)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    [Fact]
    public void Gzip_is_inflated_no_further_than_the_header_says()
    {
        var bomb = new MemoryStream();
        using (var gzip = new GZipStream(bomb, CompressionLevel.Optimal, leaveOpen: true))
        {
            gzip.Write(Samples["nifti"]());
            gzip.Write(new byte[100 << 20]);
        }

        bomb.Position = 0;
        Assert.Equal(3, ImageFiles.Read(bomb, "bomb", null, new ReadOptions(), new Work())[0].Depth);
        Assert.InRange(bomb.Position, 0, bomb.Length / 2);
    }

    private static ImageException Refusal(byte[] file) => file.Refusal();

    /// <summary>Whatever opens must also save, since damaged metadata travels with it.</summary>
    private static bool Survives(byte[] file)
    {
        IReadOnlyList<Image> images = OpenOrRefuse(file);
        if (images is [{ Width: < 100, Height: < 100 } image, ..] && file.Sum(value => value) % 4 == 0)
        {
            Assert.NotEmpty(
                image.Save(image.Format is ImageFormat.Nifti or ImageFormat.Jpeg ? image.Format.Value : ImageFormat.Tiff));
        }

        return images is not null;
    }

    private static IReadOnlyList<Image> OpenOrRefuse(byte[] file)
    {
        try
        {
            return file.OpenAll(maxMegapixels: 0.2);
        }
        catch (ImageException exception)
        {
            Assert.Contains(
                exception.Error, new[] { ImageError.DamagedImage, ImageError.UnsupportedFormat, ImageError.ImageTooLarge });
            return null;
        }
    }
}
