using System.Collections.ObjectModel;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing;

/// <summary>The noise in one image.</summary>
public sealed class NoiseMeasurement
{
    private readonly double _level;
    private readonly NoiseSignature[] _signatures;

    private NoiseMeasurement(Image image, NoiseMethod method, IReadOnlyList<ImagePart> parts, IReadOnlyList<PageNoise> pages)
    {
        (Subject, _level, Method) = (new(image), image.Pixels.Range.Level, method);
        _signatures = [.. pages.Select(page => page.Signature)];
        PageSigma = Array.AsReadOnly([.. pages.Select(page => page.Profile.Sigma)]);
        Sigma = Statistics.Pool(PageSigma);
        MinSigma = Math.Min(Sigma, pages.Min(page => page.Spread.Low));
        MaxSigma = Math.Max(Sigma, pages.Max(page => page.Spread.High));
        ChannelSigma = Array.AsReadOnly(
            [.. Enumerable.Range(0, image.ColorChannels)
                .Select(channel => Statistics.Pool(pages.Select(page => page.ChannelSigmas[channel])))]);
        Correlation = pages.Average(page => page.Profile.Correlation);
        ScaleSigma = ByScale([.. pages.Select(page => page.Profile.Luma)]);
        ChromaScaleSigma = ByScale([.. pages.Where(page => page.Profile.IsColor).Select(page => page.Profile.Chroma)]);
        BrightnessSigma = Array.AsReadOnly([.. pages[pages.Count / 2].ByBrightness]);
        Distribution = pages.GroupBy(page => page.Distribution).MaxBy(alike => alike.Count())!.Key;
        PhotonGain = pages.Select(page => page.PhotonGain).Where(gain => gain > 0).DefaultIfEmpty().Average();
        IsClipped = pages.Any(page => page.IsClipped);
        HotPixels = pages.Sum(page => (long)page.HotPixels);
        var maps = new Dictionary<string, Image>(StringComparer.OrdinalIgnoreCase);
        if (pages[0].Map is not null)
        {
            maps[NoiseMap.Name] = image.MapOf(NoiseMap.Name, parts, [.. pages.Select(page => page.Map).OfType<Raster>()]);
        }

        Maps = maps.AsReadOnly();
    }

    public string Name => Subject.Name;

    public string? SourcePath => Subject.SourcePath;

    public NoiseMethod Method { get; }

    /// <summary>The noise's standard deviation in levels, pooled over the frame, the channels and the pages.</summary>
    public double Sigma { get; }

    /// <summary>Another name for <see cref="Sigma"/>, as in an image's history and a batch's results.</summary>
    public double NoiseSigma => Sigma;

    /// <summary>The deviation in the quietest part of the frame, in levels. Blank areas do not count.</summary>
    public double MinSigma { get; }

    /// <summary>The same in the noisiest part.</summary>
    public double MaxSigma { get; }

    /// <summary><see cref="Sigma"/> in the file's own units.</summary>
    public double NativeSigma => Sigma * _level;

    /// <summary>In levels, for grey or for red, green and blue.</summary>
    public IReadOnlyList<double> ChannelSigma { get; }

    /// <summary>
    /// In levels, for each page. A volume is measured as one, so a hyperstack has one for each of its z-stacks.
    /// </summary>
    public IReadOnlyList<double> PageSigma { get; }

    /// <summary>0 for white noise, rising to 1 for noise that is smeared over neighbouring pixels as a camera's is.</summary>
    public double Correlation { get; }

    /// <summary>
    /// For grey or luma, the level of white noise that is as strong in the finest octave, the next, and the third.
    /// </summary>
    public IReadOnlyList<double> ScaleSigma { get; }

    /// <summary>The same for chroma; empty for a grey image.</summary>
    public IReadOnlyList<double> ChromaScaleSigma { get; }

    /// <summary>The noise in the areas of each brightness, darkest first. Of a stack, its middle page's.</summary>
    public IReadOnlyList<BrightnessNoise> BrightnessSigma { get; }

    /// <summary>How the noise depends on the signal. Of a stack, what most pages have.</summary>
    public NoiseDistribution Distribution { get; }

    /// <summary>
    /// The brightness of one photon in levels, if the variance grows with brightness as photon noise does; else 0.
    /// </summary>
    public double PhotonGain { get; }

    /// <summary>Whether the noise was cut off at black or white.</summary>
    public bool IsClipped { get; }

    /// <summary>How many single samples are far brighter or darker than all their neighbours.</summary>
    public long HotPixels { get; }

    /// <summary>If it was asked for, the map "Noise": the deviation at each pixel, in levels.</summary>
    public IReadOnlyDictionary<string, Image> Maps { get; }

    internal MeasuredImage Subject { get; }

    /// <summary>Set if it is no more than a level of white noise that was given in a measurement's place.</summary>
    internal double? GivenSigma { get; private init; }

    public override string ToString() => FormattableString.Invariant($"{Name} (noise of {Sigma:G3} levels)");

    internal static NoiseMeasurement Of(Image image, NoiseMethod method, Work work, bool includeMap = false)
    {
        IReadOnlyList<ImagePart> parts = ImagePart.Split(image, image.IsVolume);
        Work share = work.Part(1.0 / parts.Count);
        return new(
            image, method, parts, [.. parts.Select(part => PageNoise.Measure(part.Visible(share), method, includeMap, share))]);
    }

    internal static NoiseMeasurement OfSigma(double sigma)
    {
        Image blank = Image.FromArray([0], 1, 1);
        return new(
            blank, NoiseMethod.White, [], [PageNoise.Measure(blank.Pixels, NoiseMethod.White, includeMap: false, new Work(1))])
        {
            GivenSigma = sigma,
        };
    }

    /// <summary>
    /// Whether measuring an image would find just this. Its map can then be made again, which spares a measurement from
    /// holding one.
    /// </summary>
    internal bool Describes(Image image) => Method == NoiseMethod.Auto && Subject.Is(image);

    /// <summary>For one page of another image: the same page if both have as many, and otherwise the middle one.</summary>
    internal NoiseSignature SignatureFor((int Index, int Count) part) =>
        _signatures[part.Count == _signatures.Length ? part.Index : _signatures.Length / 2];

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
