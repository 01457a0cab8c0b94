namespace EdgeSmoothing.Noise;

/// <summary>What is reported of one page's or volume's noise. It is small, whatever the size of the image.</summary>
internal sealed record PageNoise(NoiseProfile Profile, double[] ChannelSigmas, NoiseSignature Signature)
{
    public (double Low, double High) Spread { get; private init; }

    public NoiseDistribution Distribution { get; private init; }

    public IReadOnlyList<BrightnessNoise> ByBrightness { get; private init; } = [];

    public double PhotonGain { get; private init; }

    public bool IsClipped { get; private init; }

    public int HotPixels { get; private init; }

    /// <summary>The deviation at each pixel, if it was asked for.</summary>
    public Raster? Map { get; private init; }

    public static PageNoise Measure(Raster image, NoiseMethod method, bool includeMap, Work work)
    {
        Work brief = work.Part(0);
        CellSurvey? survey = method is NoiseMethod.Auto or NoiseMethod.White ? CellSurvey.Take(image, work.Part(0.4)) : null;
        if (method != NoiseMethod.Auto || survey is null)
        {
            double[] sigmas = method switch
            {
                NoiseMethod.Differences => ResidualNoise.FromDifferences(image, work),
                NoiseMethod.PseudoResiduals => ResidualNoise.FromPseudoResiduals(image, work),
                _ => survey is null
                    ? ResidualNoise.FromSecondDifferences(image, work)
                    : ChannelNoise.White(survey, image.Channels),
            };
            return Of(new(NoiseMap.Even(NoiseProfile.White(Statistics.Pool(sigmas), image.Channels))), sigmas, [0]);
        }

        NoiseModel model = NoiseEstimator.Measure(image, survey, NoiseDistribution.Auto, work.Part(0.5));
        work.Note($"{model}");
        (Raster even, NoiseMap evenNoise) = model.Stabilize(image, brief);
        return Of(model, ChannelNoise.Of(survey, model.Map), survey.Brightness) with
        {
            ByBrightness =
                [.. ToneBin.Of(model.Map, survey.Brightness).Select(bin => new BrightnessNoise(bin.Brightness, bin.Noise.Sigma))],
            PhotonGain = model.Photons?.Gain ?? 0,
            IsClipped = !model.Map.IsNegligible && model.FindClipping(image, brief).Any(channel => channel.Exists),
            HotPixels = Noise.HotPixels.Find(even, evenNoise, model.Photons, work.Part(0.1)).Count,
        };

        PageNoise Of(NoiseModel found, double[] channels, float[] brightness) =>
            new(found.Map.Mean, channels, new(image, found, brightness))
            {
                Spread = found.Map.Spread(),
                Distribution = found.Distribution,
                Map = includeMap ? found.Map.ToRaster(image.Size, brief) : null,
            };
    }
}
