using System.Text;
using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Tests.Formats;

public class NiftiTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Scaling_is_applied_and_the_file_comes_back_byte_for_byte(bool bigEndian)
    {
        byte[] file = Build(bigEndian, [3, 2, 1, 2], [-4, 0, 10, 32767]);
        Image image = file.Open();
        Assert.Equal((true, SampleType.Float32), (image.IsVolume, image.SampleType));
        Assert.Equal([98, 100, 105, 16483.5f], image.ToArray());
        Assert.Equal(file, image.Save(ImageFormat.Nifti));
        Assert.Equal(
            file, image.Save(new WriteOptions(ImageFormat.Nifti) { Extension = ".nii.gz" }).Open().Save(ImageFormat.Nifti));
    }

    [Fact]
    public void Saved_as_float_the_values_are_not_scaled_twice() => Assert.Equal(
        [98, 105], Build(false, [3, 2, 1, 1], [-4, 10]).Open().Save(new WriteOptions(ImageFormat.Nifti) { BitDepth = 32 })
            .Open().ToArray());

    [Fact]
    public void A_series_becomes_numbered_volumes()
    {
        IReadOnlyList<Image> volumes = Build(false, [4, 1, 1, 2, 3], [0, 2, 4, 6, 8, 10]).OpenAll("bold.nii.gz");
        Assert.Equal(["bold-001.nii.gz", "bold-002.nii.gz", "bold-003.nii.gz"], volumes.Select(volume => volume.Name));
        Assert.Equal([104, 105], volumes[2].Save(ImageFormat.Nifti).Open().ToArray());
    }

    [Fact]
    public void Stripping_clears_the_description_and_keeps_the_geometry()
    {
        byte[] file = Build(false, [3, 1, 1, 1], [0]), stripped = file.Open()
            .Save(new WriteOptions(ImageFormat.Nifti) { StripMetadata = true });
        Assert.DoesNotContain("Subject", Encoding.Latin1.GetString(stripped));
        Assert.Equal(file[252..], stripped[252..]);
    }

    /// <summary>16-bit samples with slope 0.5 and intercept 100, a description and an affine.</summary>
    private static byte[] Build(bool bigEndian, int[] dimensions, int[] samples)
    {
        var file = new byte[352 + (2 * samples.Length)];
        void Put(int at, byte[] bytes) => (bigEndian ? [.. Enumerable.Reverse(bytes)] : bytes).CopyTo(file, at);
        void Shorts(int at, params int[] values) =>
            values.Index().ToList().ForEach(v => Put(at + (2 * v.Index), BitConverter.GetBytes((short)v.Item)));
        void Floats(int at, params float[] values) =>
            values.Index().ToList().ForEach(v => Put(at + (4 * v.Index), BitConverter.GetBytes(v.Item)));
        Put(0, BitConverter.GetBytes(348));
        Shorts(40, [.. dimensions, .. Enumerable.Repeat(1, 8 - dimensions.Length)]);
        Shorts(70, 4, 16);
        Floats(76, 1, 0.5f, 0.5f, 3);
        Floats(108, 352, 0.5f, 100);
        "Subject 12"u8.CopyTo(file.AsSpan(148));
        Shorts(254, 1);
        Floats(280, -0.5f, 0, 0, 90, 0, 0.5f, 0, -126, 0, 0, 3, -72);
        "n+1"u8.CopyTo(file.AsSpan(344));
        Shorts(352, samples);
        return file;
    }
}
