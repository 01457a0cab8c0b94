using EdgeSmoothing.Filters.Scans;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters;

/// <summary>A filter whose defaults follow from the noise, which it measures unless it is told.</summary>
internal abstract record Denoiser : IFilter
{
    public const double MaxNoiseSigma = 1000;
    public const double MaxStrength = 100;

    /// <summary>Noise under half a step of 8 bits, in levels. Little of what is removed survives rounding.</summary>
    private const double Faint = 0.5;

    /// <summary>The deviation of white noise, in levels; null to measure the noise.</summary>
    public double? NoiseSigma { get; init; }

    /// <summary>A measurement to use, of this image or of another from the same camera; null to measure the noise.</summary>
    public NoiseMeasurement? Noise { get; init; }

    /// <summary>Only the filters that undo what noise does to the mean tell the distributions apart.</summary>
    public NoiseDistribution Distribution { get; init; }

    /// <summary>Multiplies the noise that the filter works against.</summary>
    public double Strength { get; init; } = 1;

    public abstract bool FiltersVolumes { get; }

    public virtual bool HasFixedWindow => false;

    public abstract Raster Apply(Raster input, FilterContext context);

    /// <summary>Reports what a filter that uses the whole model found: in the history, and as a map if maps are wanted.</summary>
    protected void Report(Raster input, NoiseModel model, FilterContext context)
    {
        if (NoiseSigma is null || Distribution != NoiseDistribution.Auto)
        {
            context.Record(nameof(Distribution), model.Distribution);
        }

        if (model.Photons is { } photons)
        {
            context.Record("PhotonGain", photons.Gain);
        }

        if (context.WantsMaps)
        {
            context.AddMap(NoiseMap.Name, model.Map.ToRaster(input.Size, context.Work.Part(0)));
        }
    }

    /// <summary>The noise as it is given or measured, entered in the history. The strength is not yet applied.</summary>
    protected NoiseModel ResolveNoise(Raster input, FilterContext context)
    {
        Work work = context.Work.Part(0);
        NoiseModel model = NoiseSigma is { } sigma ? NoiseEstimator.Given(input, sigma, Distribution, work)
            : Noise is { } other ? other.SignatureFor(context.Part).Apply(input, Distribution, work)
            : NoiseEstimator.Measure(input, Distribution, work);
        if (NoiseSigma is null && !model.Map.IsNegligible)
        {
            work.Note($"{model}");
        }

        context.Record(nameof(NoiseSigma), NoiseSigma ?? model.Map.Mean.Sigma);
        context.Record(nameof(Strength), Strength);
        return model;
    }

    /// <summary>The parts that are to stay as they are. If that is all of the picture, it says so.</summary>
    protected DrawnParts? FindDrawing(Raster input, NoiseModel model, FilterContext context)
    {
        DrawnParts? drawing = NoiseSigma is null ? DrawnParts.Find(input, model.Map, context.Work.Part(0)) : null;
        context.IdleReason =
            drawing is { IsAll: true } ? "it is a drawing or a screenshot. To smooth it, give -NoiseSigma" : null;
        return drawing;
    }

    /// <summary>Whether there is any noise to remove. If there is none, or next to none, it says why.</summary>
    protected bool HasWork(NoiseModel model, FilterContext context)
    {
        NoiseProfile noise = model.Map.Typical * Strength;
        if (noise.IsNegligible)
        {
            context.IdleReason = Strength == 0 ? "the strength is 0"
                : NoiseSigma is not null ? "the noise was given as 0"
                : Noise is not null ? "the measurement that was given shows no noise"
                : "no noise was found in it. If it has some, give its level with -NoiseSigma";
        }
        else if (noise.Sigma < Faint && NoiseSigma is null)
        {
            context.Work.Note($"That is so faint that a result of 8 bits will hardly differ from the picture.");
        }

        return !noise.IsNegligible;
    }
}
