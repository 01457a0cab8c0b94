using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// Non-local means (Buades, Coll and Morel): each pixel becomes the mean of nearby pixels whose surroundings look
/// like its own. This type turns the noise into passes; <see cref="NlMeansPass"/> states the formula.
/// </summary>
internal sealed record NlMeansFilter : Denoiser
{
    public const int MaxPatchRadius = 10;
    public const int MaxSearchRadius = 30;

    /// <summary>The side taps of the blur under which patches are compared. It cuts white noise by nearly half.</summary>
    private const float GuideBlur = 0.14f;

    /// <summary>Two noisy copies of a patch lie 2 apart, in noise variances; weights fall from 1 to 0 between these.</summary>
    private const double Plateau = 1.75, Cutoff = 4.4;

    /// <summary>Chroma differences are mostly noise, so each counts for less than a luma difference.</summary>
    private const double ChromaShare = 0.25;

    /// <summary>
    /// A camera quietens flat areas more than busy ones, and flat areas are where noise is measured. Correlated noise
    /// also makes patch distances scatter more. Both call for this much more smoothing than the measurement suggests.
    /// </summary>
    private const double CorrelatedMargin = 1.3;

    /// <summary>Patches are 2·radius + 1 wide; null for 2, or 1 in a volume.</summary>
    public int? PatchRadius { get; init; }

    /// <summary>How far to look for similar patches; null for 7, or 3 in a volume.</summary>
    public int? SearchRadius { get; init; }

    public override bool FiltersVolumes => true;

    public override Raster Apply(Raster input, FilterContext context)
    {
        (NoiseModel model, NoiseProfile noise) = ResolveModel(input, context);
        int patchRadius = context.Record(nameof(PatchRadius), PatchRadius ?? (input.IsVolume ? 1 : 2));
        int searchRadius = context.Record(nameof(SearchRadius), SearchRadius ?? (input.IsVolume ? 3 : 7));
        if (noise.IsNegligible)
        {
            return input;
        }

        noise = noise.Times(Math.Pow(CorrelatedMargin, noise.Correlation));
        bool color = input.Channels == 3;
        NlMeansPass pass = MainPass(noise, input.IsVolume) with { PatchRadius = patchRadius, SearchRadius = searchRadius };
        Raster result = pass.Run(model.Even, context.Work.Part(color ? 0.85 : 1));
        if (color)
        {
            BlotchRemoval.Apply(result, noise.Chroma.Coarse, context.Work.Part(0.15));
        }

        return model.Restore(result, Strength, context.Work.Part(0));
    }

    private static NlMeansPass MainPass(NoiseProfile noise, bool volume)
    {
        bool color = noise.Channels.Count == 3;
        double total = color ? 1 + (2 * ChromaShare) : 1;

        // The blur across slices meets noise that is taken to be independent from slice to slice.
        double acrossSlices = volume ? Math.Sqrt(NoiseSpectrum.WhiteGain(GuideBlur)) : 1;
        return new NlMeansPass
        {
            GuideBlur = GuideBlur,
            LumaGain = Math.Sqrt(1 / total) / (noise.Luma.AfterBlur(GuideBlur) * acrossSlices),
            ChromaGain = color ? Math.Sqrt(ChromaShare / total) / (noise.Chroma.AfterBlur(GuideBlur) * acrossSlices) : 0,
            Plateau = Plateau,
            Cutoff = Cutoff,
            ChromaVariance = color ? Math.Pow(noise.Chroma.Sigma, 2) : 0,
        };
    }
}
