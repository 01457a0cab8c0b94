using BitMiracle.LibTiff.Classic;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Tests.Formats;

public class LargeFileTests
{
    [Theory]
    [InlineData(Compression.NONE)]
    [InlineData(Compression.LZW)]
    [InlineData(Compression.ADOBE_DEFLATE)]
    public void A_page_in_one_long_strip_is_read_row_by_row(Compression compression)
    {
        const int Width = 2500, Height = 1800;
        static int Sample(int i) => (i % Width * 7) + (i / Width * 13);
        byte[] rows = [.. Enumerable.Range(0, Width * Height).SelectMany(i => BitConverter.GetBytes((ushort)Sample(i)))];
        byte[] file = TiffFixture.FromLibrary(
            Width, Height, rows, (TiffTag.BITSPERSAMPLE, 16), (TiffTag.PHOTOMETRIC, 1), (TiffTag.COMPRESSION, compression),
            (TiffTag.ROWSPERSTRIP, Height));
        Assert.True(file.Open().ToArray().SequenceEqual(Enumerable.Range(0, Width * Height).Select(i => (float)Sample(i))));
    }

    [Fact]
    public void A_large_JPEG_has_restart_intervals_and_the_same_bytes_on_any_number_of_threads()
    {
        Image scene = Pictures.Scene(1300, 900);
        byte[] file = scene.Save(ImageFormat.Jpeg);
        Assert.Contains(file.Zip(file[1..]), pair => pair == (0xFF, 0xD1));
        Assert.Equal(file, ImageFiles.Encode(scene, new WriteOptions(ImageFormat.Jpeg), new Work(5)));
        Assert.InRange(file.Open().Rmse(scene), 0, 2);
    }

    [Fact]
    public void The_usual_limit_grows_with_the_file_and_a_given_one_does_not()
    {
        Assert.Equal(500, new ReadOptions().LimitFor(1_000_000));
        Assert.InRange(new ReadOptions().LimitFor(20_000_000), 1000 * 1024 * 1024 / 1e6, 5000);
        Assert.Equal(600, new ReadOptions { MaxMegapixels = 600 }.LimitFor(20_000_000));
    }

    [Fact]
    public void Scratch_memory_outlives_its_job_and_is_given_back_with_its_image()
    {
        (Image image, WeakReference spare) = PlaneMemory.Hold(
            () => (Pictures.Scene(900, 700), new WeakReference(new Plane<float>(1 << 20).Block)), budget: 0);
        GC.Collect();
        GC.WaitForPendingFinalizers();
        Assert.False(spare.IsAlive);
        Assert.True(image.Pixels.Planes[0].Block.IsInFile);
        Files.AssertSame(Pictures.Scene(900, 700), image);
    }
}
