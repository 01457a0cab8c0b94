using System.Collections.ObjectModel;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing;

/// <summary>The noise in one image.</summary>
public sealed class NoiseMeasurement
{
    private readonly ImageInfo _image;
    private readonly double _level;

    private NoiseMeasurement(Image image, NoiseMethod method, IReadOnlyList<PageNoise> pages)
    {
        _image = new ImageInfo(image.Name, image.SampleType) { SourcePath = image.SourcePath };
        _level = image.Pixels.Range.Level;
        Method = method;
        PageSigma = Array.AsReadOnly([.. pages.Select(page => page.Profile.Sigma)]);
        Sigma = Statistics.Pool(PageSigma);
        ChannelSigma = Array.AsReadOnly(
            [.. Enumerable.Range(0, image.ColorChannels)
                .Select(channel => Statistics.Pool(pages.Select(page => page.ChannelSigmas[channel])))]);
        Correlation = pages.Average(page => page.Profile.Correlation);
        ScaleSigma = ByScale([.. pages.Select(page => page.Profile.Channels[0])]);
        ChromaScaleSigma = ByScale([.. pages.SelectMany(page => page.Profile.Channels.Skip(1))]);
        BrightnessSigma = Array.AsReadOnly([.. pages[pages.Count / 2].ByBrightness]);
        PhotonGain = pages.Select(page => page.PhotonGain).Where(gain => gain > 0).DefaultIfEmpty().Average();
        IsClipped = pages.Any(page => page.IsClipped);
        HotPixels = pages.Sum(page => (long)page.HotPixels);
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

    /// <summary>
    /// For grey or luma, the level of white noise that is as strong in the finest octave, the next, and the third.
    /// </summary>
    public IReadOnlyList<double> ScaleSigma { get; }

    /// <summary>The same for chroma; empty for a grey image.</summary>
    public IReadOnlyList<double> ChromaScaleSigma { get; }

    /// <summary>The noise in the flattest areas of each brightness, darkest first. Of a stack, its middle page's.</summary>
    public IReadOnlyList<BrightnessNoise> BrightnessSigma { get; }

    /// <summary>
    /// The brightness of one photon in levels, if the variance grows with brightness as photon noise does; else 0.
    /// </summary>
    public double PhotonGain { get; }

    /// <summary>Whether the noise was cut off at black or white.</summary>
    public bool IsClipped { get; }

    /// <summary>How many single samples are far brighter or darker than all their neighbours.</summary>
    public long HotPixels { get; }

    internal static NoiseMeasurement Of(Image image, NoiseMethod method, Work work)
    {
        IReadOnlyList<ImagePart> parts = ImagePart.Split(image, image.IsVolume);
        Work share = work.Part(1.0 / parts.Count);
        return new(image, method, [.. parts.Select(part => PageNoise.Measure(part.Visible(share), method, share))]);
    }

    private static ReadOnlyCollection<double> ByScale(NoiseSpectrum[] spectra) => Array.AsReadOnly<double>(
        spectra.Length == 0
            ? []
            :
            [
                Statistics.Pool(spectra.Select(s => s.Fine)),
                Statistics.Pool(spectra.Select(s => s.Middle)),
                Statistics.Pool(spectra.Select(s => s.Coarse)),
            ]);
}
