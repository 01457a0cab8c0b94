using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters;

/// <summary>A filter whose defaults follow from the noise, which it measures unless it is told.</summary>
internal abstract record Denoiser : IFilter
{
    public const double MaxNoiseSigma = 1000;
    public const double MaxStrength = 100;

    /// <summary>The deviation of white noise, in levels; null to measure the noise.</summary>
    public double? NoiseSigma { get; init; }

    /// <summary>Multiplies the noise that the filter works against.</summary>
    public double Strength { get; init; } = 1;

    public abstract bool FiltersVolumes { get; }

    public abstract Raster Apply(Raster input, FilterContext context);

    /// <summary>The noise to remove: given or measured, entered in the history, then scaled by the strength.</summary>
    protected NoiseProfile ResolveNoise(Raster input, FilterContext context)
    {
        NoiseProfile noise = NoiseSigma is { } sigma
            ? NoiseProfile.White(sigma, input.Channels)
            : NoiseEstimator.Measure(input, context.Work.Part(0));
        return RecordAndScale(noise, context);
    }

    /// <summary>
    /// The same with the full model, which also covers photon noise and clipping. The filter works on the model's
    /// <see cref="NoiseModel.Even"/> image and ends with its <see cref="NoiseModel.Restore"/>.
    /// </summary>
    protected (NoiseModel Model, NoiseProfile Noise) ResolveModel(Raster input, FilterContext context)
    {
        NoiseModel model = NoiseSigma is { } sigma
            ? NoiseModel.White(input, sigma)
            : NoiseModel.Measure(input, context.Work.Part(0));
        if (model.Photons is { } photons)
        {
            context.Record("PhotonGain", photons.Gain);
        }

        return (model, RecordAndScale(model.Profile, context));
    }

    private NoiseProfile RecordAndScale(NoiseProfile noise, FilterContext context)
    {
        context.Record(nameof(NoiseSigma), NoiseSigma ?? noise.Sigma);
        return noise.Times(context.Record(nameof(Strength), Strength));
    }
}
