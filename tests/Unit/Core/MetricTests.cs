namespace EdgeSmoothing.Tests.Core;

public class MetricTests
{
    [Fact]
    public void Errors_follow_their_formulas()
    {
        QualityMeasurement quality =
            Measure(Pictures.Draw(4, 4, (x, _, _, _) => x < 2 ? 103 : 96), Pictures.Draw(4, 4, (_, _, _, _) => 100));
        Assert.Equal((3.5, Math.Sqrt(12.5)), (quality.Mae, quality.Rmse));
        Assert.Equal(10 * Math.Log10(255 * 255 / 12.5), quality.Psnr, 10);
    }

    [Fact]
    public void Ssim_matches_scikit_image()
    {
        // structural_similarity(a, b, gaussian_weights=True, sigma=1.5, use_sample_covariance=False, data_range=255) in 0.19.
        Image a = Pictures.Draw(40, 150, (x, y, _, _) => ((x * 7) + (y * 3)) % 200);
        Image b = Pictures.Draw(40, 150, (x, y, _, _) => (((x * 7) + (y * 3)) % 200) + (x * y % 31));
        Assert.Equal(0.835429614497, Measure(a, b).Ssim, 9);
    }

    [Fact]
    public void An_image_is_identical_to_itself_at_another_depth()
    {
        Image bytes = Pictures.Scene(30, 5);
        QualityMeasurement quality = Measure(bytes.Map(sample => sample * 257, SampleType.UInt16), bytes);
        Assert.Equal((double.PositiveInfinity, 1), (quality.Psnr, Math.Round(quality.Ssim, 12)));
        Assert.InRange(Measure(bytes.Map(sample => sample / 255.0, SampleType.Float32), bytes).Rmse, 0, 1e-4);
    }

    [Fact]
    public void Floats_are_compared_in_the_units_of_the_reference() =>
        Assert.Equal(25.5, Measure(Image.FromArray([200, 1200], 2, 1), Image.FromArray([100, 1100], 2, 1)).Rmse, 6);

    [Fact]
    public void Transparent_and_missing_samples_do_not_count()
    {
        Image reference = Image.FromArray([10, 10, 10, 255, 0, 255], 3, 1, 2, sampleType: SampleType.UInt8);
        Assert.Equal(2, Measure(Image.FromArray([12, 200, float.NaN], 3, 1, sampleType: SampleType.UInt8), reference).Rmse);
    }

    [Fact]
    public void Different_shapes_are_an_error_that_gives_both() => Assert.Matches(
        "4 x 4 colour.*5 x 4 grey", Assert.Throws<ImageException>(
            () => Measure(Pictures.Scene(4, 4), Pictures.Scene(5, 4, channels: 1))).Message);

    private static QualityMeasurement Measure(Image image, Image reference) =>
        QualityMeasurement.Of(image, reference, new Work());
}
