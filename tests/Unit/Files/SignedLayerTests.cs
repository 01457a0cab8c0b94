using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Tests.Formats;

public class SignedLayerTests
{
    [Theory]
    [InlineData(ImageFormat.Tiff, SampleType.UInt8, 128)]
    [InlineData(ImageFormat.Pnm, SampleType.UInt16, 32768)]
    [InlineData(ImageFormat.Nifti, SampleType.Int16, 0)]
    public void Zero_is_stored_as_the_middle_of_the_type(ImageFormat format, SampleType type, int middle)
    {
        Image layer = Stripes.FlatDisc.Striped().Map(sample => sample, type).Split().Texture;
        Image stored = Pictures.Decode(ImageFiles.Encode(layer, new WriteOptions(format), new Work()));
        Assert.Equal(type, stored.SampleType);
        Assert.InRange(stored.MaxDifference(layer.Map(sample => sample + middle)), 0, 0.51);
    }

    [Fact]
    public void A_scaled_NIfTI_source_gives_float_layers_because_its_stored_type_has_no_negatives()
    {
        const int SlopeAt = 112;
        byte[] file = ImageFiles.Encode(Stripes.FlatDisc.Striped(), new WriteOptions(ImageFormat.Nifti), new Work());
        BitConverter.TryWriteBytes(file.AsSpan(SlopeAt), 2.5f);
        Image layer = Pictures.Decode(file).Split().Texture;
        Assert.InRange(layer.ToArray().Min(), -200, -30);
        Assert.Equal(layer.ToArray(), Pictures.Decode(ImageFiles.Encode(layer, new(ImageFormat.Nifti), new Work())).ToArray());
    }

    [Fact]
    public void A_layer_of_a_premultiplied_TIFF_is_written_without_alpha()
    {
        Image source = Pictures.Draw(20, 20, (x, _, _, c) => c == 3 ? 200 : 100 + (x % 2 * 20), channels: 4);
        Image read = Pictures.Decode(ImageFiles.Encode(source, new(ImageFormat.Tiff), new Work()));
        var metadata = (FileMetadata)read.Info.Metadata;
        metadata = metadata with { Extras = (TiffMetadata)metadata.Extras with { IsPremultiplied = true } };
        Image layer = new Image(read.Pixels, read.Info with { Metadata = metadata }).Split().Texture;
        Image stored = Pictures.Decode(ImageFiles.Encode(layer, new(ImageFormat.Tiff), new Work()));
        Assert.Equal(3, stored.Channels);
        Assert.InRange(stored.MaxDifference(layer.Map(sample => sample + 128)), 0, 0.51);
    }
}
