using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters;

/// <summary>
/// A denoiser whose parameters are contrasts and lengths. Those that were left out follow from a <see cref="NoiseScale"/>,
/// and when all are given the noise is not measured at all.
/// </summary>
internal abstract record ClassicDenoiser : SingleLevelDenoiser
{
    /// <summary>The noise to choose defaults from; null when there is none to remove.</summary>
    protected static NoiseScale? MeasureScale(Raster input, NoiseProfile noise, FilterContext context)
    {
        if (noise.IsNegligible)
        {
            return null;
        }

        // Independent noise has the same variance in luma as elsewhere, and noise common to all channels has three times.
        double independence = noise.IsColor ? Statistics.Ramp(Math.Pow(noise.Luma.Sigma / noise.Sigma, 2), 3, 1) : 0;
        return new(
            noise.Pooled.AsWhite, SmoothingScale.Measure(input, noise, context.Work.Part(0), context.SliceGap), independence);
    }

    /// <summary>
    /// The contrast in a guide that is no edge: its noise, or for a clean guide one level of its own span. Only a strength or a
    /// noise of 0 makes it 0, since a guide is also given to pictures that have no noise.
    /// </summary>
    protected double GuideLevel(FilterContext context)
    {
        Raster guide = context.Guide ?? throw new InvalidOperationException();
        NoiseMap noise = NoiseEstimator.Measure(guide, NoiseDistribution.Gaussian, context.Work.Part(0)).Map;
        return NoiseSigma == 0 ? 0 : Strength * Math.Max(noise.Typical.Sigma, Samples.ShareSpanned(guide, context.Work.Part(0)));
    }
}

/// <summary>An image's noise as a contrast and a length, so that defaults made from them scale with the data.</summary>
/// <param name="Level">The deviation of the white noise that is as hard to remove, in levels.</param>
/// <param name="Length">The image's <see cref="SmoothingScale"/>, in pixels.</param>
/// <param name="Independence">1 if each of three channels has noise of its own; 0 for grey, even when stored as colour.</param>
internal readonly record struct NoiseScale(double Level, double Length, double Independence)
{
    /// <summary>
    /// Chooses a constant. Noise that averages out over channels hides edges less, so colour wants other ones.
    /// </summary>
    public double Between(double grey, double color) => grey + (Independence * (color - grey));
}
