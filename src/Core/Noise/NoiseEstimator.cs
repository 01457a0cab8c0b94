namespace EdgeSmoothing.Noise;

/// <summary>
/// Measures noise from the image alone, white or correlated, without taking texture for it. Three readings are made
/// from a <see cref="BlockSurvey"/>, each believed only as far as the blocks look like noise, and the largest wins:
/// <list type="number">
/// <item>white noise, from the highest frequencies of the blocks that are quiet in all the others;</item>
/// <item>camera noise, band by band from the quieter blocks, if even the quietest lack their finest octave;</item>
/// <item>a faint floor under the same condition, because JPEG wipes weak noise from exactly the quiet blocks.</item>
/// </list>
/// Every test is a ratio, so the estimate scales with the samples. docs/noise.md gives the reasoning.
/// </summary>
internal sealed class NoiseEstimator
{
    private const double QuietestShare = 0.04;
    private const double QuietShare = 0.15;
    private const int FewestBlocks = 8;

    /// <summary>The floor's limit, as a share of the image's contrast. At this level a mistake does no visible harm.</summary>
    private const double FaintShare = 0.01;

    private readonly IReadOnlyList<BlockReading> _all;
    private readonly BlockReading[] _quietest;
    private readonly BlockReading[] _quiet;
    private readonly double _rollOff;
    private readonly double _whiteBelief;
    private readonly double _cameraBelief;
    private readonly double _floorScale;

    private NoiseEstimator(BlockSurvey survey)
    {
        _all = survey.Blocks;
        _quiet = Lowest(block => block.Energy, QuietShare);
        _quietest = Lowest(block => block.Energy, QuietestShare);

        // Demosaicing and compression weaken the finest octave to about a third of the next. In the quietest blocks of
        // a clean picture the two are nearly level, for what is left there is grain and rounding.
        NoiseSpectrum quietest = Spectrum(_quietest, 0);
        _rollOff = quietest.Middle > 0 ? quietest.Fine / quietest.Middle : 1;
        double correlated = Statistics.Ramp(_rollOff, 0.58, 0.46);

        // Noise has no direction and no outliers. Texture that fills the whole frame has one or the other.
        _whiteBelief = Math.Max(0.3, LooksLikeNoise(_quietest));
        _cameraBelief = correlated * LooksLikeNoise(_quiet);
        double typical = Math.Sqrt(Median(_all, block => block.Energy));
        _floorScale = typical > 0 ? correlated * Math.Min(1, FaintShare * survey.Contrast / typical) : 0;
    }

    /// <summary>The noise of a grey image, or of a colour image's opponent channels.</summary>
    public static NoiseProfile Measure(Raster image, Work work) => MeasureChannels(image, whiteOnly: false, work).Profile;

    /// <summary>The noise profile, and the deviation in each of the image's own channels.</summary>
    public static (NoiseProfile Profile, double[] ChannelSigmas) MeasureChannels(Raster image, bool whiteOnly, Work work) =>
        MeasureChannels(image, BlockSurvey.Take(image, work), whiteOnly, work);

    /// <summary>The same, from a survey of the image that is already taken.</summary>
    public static (NoiseProfile Profile, double[] ChannelSigmas) MeasureChannels(
        Raster image, BlockSurvey? survey, bool whiteOnly, Work work)
    {
        int channels = image.Channels;
        if (survey is not { Blocks.Count: > 0 })
        {
            // With scattered holes no block is whole; without them, every block was constant.
            bool constant = survey is not null && image.Hidden is null;
            double[] sigmas = constant ? new double[channels] : ResidualNoise.FromSecondDifferences(image, work.Part(0));
            return (NoiseProfile.White(Statistics.Pool(sigmas), channels), sigmas);
        }

        var estimator = new NoiseEstimator(survey);
        NoiseSpectrum[] spectra =
        [
            .. Enumerable.Range(0, survey.Blocks[0].Bands.Length)
                .Select(channel => whiteOnly ? NoiseSpectrum.White(estimator.WhiteSigma(channel)) : estimator.Estimate(channel)),
        ];
        var profile = new NoiseProfile(spectra[..channels]);
        string kind = profile.Correlation < 0.5 ? "white" : "correlated as from a camera";
        work.Note($"Noise is {profile.Sigma:G3} levels, {kind}, measured in {survey.Blocks.Count} blocks.");
        return (profile, [.. spectra[^channels..].Select(spectrum => spectrum.Sigma)]);
    }

    private static double LooksLikeNoise(BlockReading[] blocks) =>
        Statistics.Ramp(Median(blocks, block => block.Anisotropy), 0.29, 0.21)
        * Statistics.Ramp(Median(blocks, block => block.Kurtosis), 2.5, 2.2);

    private static double Median(IReadOnlyList<BlockReading> blocks, Func<BlockReading, float> value) =>
        Statistics.Median(Values(blocks, value));

    [MethodImpl(Jit.Hot)]
    private static float[] Values(IReadOnlyList<BlockReading> blocks, Func<BlockReading, float> value)
    {
        var values = new float[blocks.Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = value(blocks[i]);
        }

        return values;
    }

    private static NoiseSpectrum Spectrum(IReadOnlyList<BlockReading> blocks, int channel) => new(
        Math.Sqrt(Median(blocks, block => block.Bands[channel].Fine)),
        Math.Sqrt(Median(blocks, block => block.Bands[channel].Middle)),
        Math.Sqrt(Median(blocks, block => block.Bands[channel].Coarse)));

    /// <summary>The share of the blocks with the lowest keys, and any others up to <paramref name="alsoUpTo"/>.</summary>
    private BlockReading[] Lowest(Func<BlockReading, float> key, double share, double alsoUpTo = 0)
    {
        int count = Math.Min(_all.Count, Math.Max(FewestBlocks, (int)(share * _all.Count)));
        double limit = Math.Max(alsoUpTo, QuickSelect.Place(Values(_all, key), count - 1));
        return [.. _all.Where(block => !(key(block) > limit))];
    }

    private NoiseSpectrum Estimate(int channel)
    {
        // Light compression removes the highest corner from noise that is otherwise still white.
        double nearlyWhite = Spectrum(_quietest, channel).Fine * Statistics.Ramp(_rollOff, 0.6, 0.8);
        NoiseSpectrum white = NoiseSpectrum.White(Math.Max(WhiteSigma(channel), nearlyWhite) * _whiteBelief);
        NoiseSpectrum camera = NoiseSpectrum.Combine(
            white, Spectrum(_quiet, channel), (low, high) => low + (_cameraBelief * Math.Max(0, high - low)));
        return _floorScale > 0 ? NoiseSpectrum.Combine(camera, Spectrum(_all, channel) * _floorScale, Math.Max) : camera;
    }

    /// <summary>
    /// White noise is independent from one coefficient to the next, so choosing blocks by some frequencies and reading
    /// the others is unbiased. After a first reading, every block that is about as quiet as noise alone joins in.
    /// </summary>
    private double WhiteSigma(int channel)
    {
        float Rest(BlockReading block) => block.Bands[channel].Rest;
        float Highest(BlockReading block) => block.Bands[channel].Highest;
        double first = Median(Lowest(Rest, QuietestShare), Highest);
        return Math.Sqrt(Median(Lowest(Rest, QuietestShare, alsoUpTo: 1.15 * first), Highest));
    }
}
