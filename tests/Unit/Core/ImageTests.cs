namespace EdgeSmoothing.Tests.Core;

public class ImageTests
{
    [Fact]
    public void Arrays_are_ordered_by_page_channel_row_and_column_and_are_copied()
    {
        float[] samples = [.. Enumerable.Range(0, 24).Select(i => (float)i)];
        Image image = Image.FromArray(samples, width: 3, height: 2, channels: 2, depth: 2);
        samples[0] = image.GetPlane()[0] = image.ToArray()[0] = 99;
        Assert.Equal((0, 22), (image.GetSample(0, 0), image.GetSample(x: 1, y: 1, channel: 1, page: 1)));
        Assert.True(image.HasAlpha);
    }

    [Theory]
    [InlineData(SampleType.UInt16, 3, 900, 0, 65535)]
    [InlineData(SampleType.Float32, 0.2f, 0.7f, 0, 1)]
    [InlineData(SampleType.Float32, 20, 70, 20, 70)]
    [InlineData(SampleType.Int16, -5, 9, -5, 9)]
    [InlineData(SampleType.Float32, 7, 7, 0, 7)]
    public void The_nominal_range_follows_the_type_or_the_samples(
        SampleType type, float low, float high, double black, double white)
    {
        Image image = Image.FromArray([low, float.NaN, high], 3, 1, sampleType: type);
        Assert.Equal((black, white), (image.Black, image.White));
    }

    [Fact]
    public void Wrong_sizes_indices_and_names_are_refused()
    {
        Assert.Contains("need 6 samples", Assert.Throws<ArgumentException>(() => Image.FromArray(new float[5], 3, 2)).Message);
        Image image = Image.FromArray(new float[6], 3, 2);
        Assert.Equal("x", Assert.Throws<ArgumentOutOfRangeException>(() => image.GetSample(3, 0)).ParamName);
        Assert.Throws<ArgumentException>(() => image.WithName("../up.png"));
    }

    [Fact]
    public void The_discs_are_those_of_the_two_class_paper()
    {
        Image expected = Pictures.Draw(
            256,
            256,
            (x, y, _, _) => double.Hypot(x - 127.5, y - 127.5) switch { <= 32 => 180, <= 64 => 140, <= 96 => 120, _ => 90 });
        Assert.Equal(0, Pictures.Pattern(TestPattern.Discs, 256, 256).MaxDifference(expected));
    }
}
