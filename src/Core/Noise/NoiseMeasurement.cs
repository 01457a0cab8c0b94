using EdgeSmoothing.Noise;

namespace EdgeSmoothing;

/// <summary>How noise is measured.</summary>
public enum NoiseMethod
{
    /// <summary>White or camera noise, whichever the image has. The filters use this.</summary>
    Auto,

    /// <summary>Only the white part, from the highest frequencies of the flattest blocks.</summary>
    White,
}

/// <summary>The noise in one image.</summary>
public sealed class NoiseMeasurement
{
    private readonly ImageInfo _image;
    private readonly double _level;

    private NoiseMeasurement(Image image, NoiseMethod method, IReadOnlyList<(NoiseProfile Profile, double[] ChannelSigmas)> pages)
    {
        _image = new ImageInfo(image.Name, image.SampleType) { SourcePath = image.SourcePath };
        _level = image.Pixels.Range.Level;
        Method = method;
        PageSigma = Array.AsReadOnly([.. pages.Select(page => page.Profile.Sigma)]);
        Sigma = Pool(PageSigma);
        ChannelSigma = Array.AsReadOnly(
            [.. Enumerable.Range(0, image.ColorChannels).Select(channel => Pool(pages.Select(page => page.ChannelSigmas[channel])))]);
        Correlation = pages.Average(page => page.Profile.Correlation);
    }

    public string Name => _image.Name;

    public string? SourcePath => _image.SourcePath;

    public NoiseMethod Method { get; }

    /// <summary>The noise's standard deviation in levels, pooled over channels and pages.</summary>
    public double Sigma { get; }

    /// <summary>The same in the file's own units.</summary>
    public double NativeSigma => Sigma * _level;

    /// <summary>In levels, for grey or for red, green and blue.</summary>
    public IReadOnlyList<double> ChannelSigma { get; }

    /// <summary>In levels, for each page. A volume is measured as one.</summary>
    public IReadOnlyList<double> PageSigma { get; }

    /// <summary>0 for white noise, rising to 1 for noise that is smeared over neighbouring pixels as a camera's is.</summary>
    public double Correlation { get; }

    internal static NoiseMeasurement Of(Image image, NoiseMethod method, Work work)
    {
        IReadOnlyList<ImagePart> parts = ImagePart.Split(image, image.IsVolume);
        Work share = work.Part(1.0 / parts.Count);
        return new(image, method, [.. parts.Select(part => NoiseEstimator.MeasureChannels(part.Visible(share), method == NoiseMethod.White, share))]);
    }

    private static double Pool(IEnumerable<double> sigmas) => Math.Sqrt(sigmas.Average(sigma => sigma * sigma));
}
