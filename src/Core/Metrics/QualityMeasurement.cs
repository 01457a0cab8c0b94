using EdgeSmoothing.Metrics;

namespace EdgeSmoothing;

/// <summary>How close an image is to a reference, over the colour channels of the pixels that the reference shows.</summary>
public sealed class QualityMeasurement
{
    private QualityMeasurement(Image image, Image reference, (double Squared, double Absolute) errors, double ssim)
    {
        Name = image.Name;
        SourcePath = image.SourcePath;
        Reference = reference.Name;
        Rmse = Math.Sqrt(errors.Squared);
        Mae = errors.Absolute;
        Ssim = ssim;
    }

    public string Name { get; }

    public string? SourcePath { get; }

    /// <summary>The reference's name.</summary>
    public string Reference { get; }

    /// <summary>The peak signal-to-noise ratio in decibels; infinite for identical images.</summary>
    public double Psnr => 20 * Math.Log10(255 / Rmse);

    /// <summary>The mean structural similarity; 1 for identical images.</summary>
    public double Ssim { get; }

    /// <summary>The root of the mean squared error, in levels.</summary>
    public double Rmse { get; }

    /// <summary>The mean absolute error, in levels.</summary>
    public double Mae { get; }

    internal static QualityMeasurement Of(Image image, Image reference, Work work)
    {
        var pair = new ImagePair(image, reference);
        return new(image, reference, pair.MeanErrors(work.Part(0.1)), StructuralSimilarity.Mean(pair, work.Part(0.9)));
    }
}
