namespace EdgeSmoothing.Noise;

/// <summary>What is reported of one page's or volume's noise. Unlike a <see cref="NoiseModel"/>, it holds no samples.</summary>
internal sealed record PageNoise(NoiseProfile Profile, double[] ChannelSigmas)
{
    public IReadOnlyList<BrightnessNoise> ByBrightness { get; private init; } = [];

    public double PhotonGain { get; private init; }

    public bool IsClipped { get; private init; }

    public int HotPixels { get; private init; }

    public static PageNoise Measure(Raster image, NoiseMethod method, Work work)
    {
        if (method == NoiseMethod.White)
        {
            (NoiseProfile profile, double[] sigmas) = NoiseEstimator.MeasureChannels(image, whiteOnly: true, work);
            return new(profile, sigmas);
        }

        if (method is NoiseMethod.Differences or NoiseMethod.PseudoResiduals)
        {
            double[] sigmas = method == NoiseMethod.Differences
                ? ResidualNoise.FromDifferences(image, work)
                : ResidualNoise.FromPseudoResiduals(image, work);
            return new(NoiseProfile.White(Statistics.Pool(sigmas), image.Channels), sigmas);
        }

        NoiseModel model = NoiseModel.Measure(image, work);
        List<BrightnessBin> bins = model.Survey is { } survey ? BrightnessBin.Of(survey.Unsaturated, survey.Darkest) : [];
        return new(model.Profile, model.ChannelSigmas)
        {
            ByBrightness = [.. bins.Select(bin => new BrightnessNoise(bin.Brightness, bin.Sigma(model.Profile.Correlation)))],
            PhotonGain = model.Photons?.Gain ?? 0,
            IsClipped = !model.Profile.IsNegligible && model.FindClipping(work.Part(0)).Any(channel => channel.Exists),
            HotPixels = model.FindHotPixels(work.Part(0)).Count,
        };
    }
}
