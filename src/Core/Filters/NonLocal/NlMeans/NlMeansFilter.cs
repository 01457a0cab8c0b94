using System.Runtime.Intrinsics;
using EdgeSmoothing.Filters.Scans;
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

    /// <summary>Luma and chroma are each scaled as if they had at least this share of the pooled noise.</summary>
    private const float LeastShare = 0.5f;

    /// <summary>
    /// Film-like grain is filtered as if it were this much weaker. A patch holds few independent samples of it, so patches of
    /// faint texture pass for alike, and at full strength more of that is lost than of the grain.
    /// </summary>
    private const double GrainShare = 0.75;

    /// <summary>How the guide's blur multiplies power along one axis.</summary>
    private static readonly Vector256<float> Blurred =
        NoiseSpectrum.Response(f => Math.Pow(1 - (2 * GuideBlur * (1 - double.CosPi(f))), 2));

    /// <summary>Patches are 2·radius + 1 wide; null for 2, or 1 in a volume.</summary>
    public int? PatchRadius { get; init; }

    /// <summary>How far to look for similar patches; null to follow the noise, or for 3 in a volume.</summary>
    public int? SearchRadius { get; init; }

    public override bool FiltersVolumes => true;

    public override Raster Apply(Raster input, FilterContext context)
    {
        NoiseModel model = ResolveNoise(input, context);
        int patchRadius = context.Record(nameof(PatchRadius), PatchRadius ?? (input.IsVolume ? 1 : 2));
        int searchRadius = context.Record(nameof(SearchRadius), SearchRadius ?? SearchRadiusFor(input, model.Map.Mean.Sigma));
        Report(input, model, context);
        bool hasWork = HasWork(model, context);
        DrawnParts? drawing = hasWork ? FindDrawing(input, model, context) : null;
        if (!hasWork || drawing is { IsAll: true })
        {
            return input;
        }

        (Raster even, NoiseMap noise) = model.Stabilize(input, context.Work.Part(0));
        double strength = Strength * Math.Pow(GrainShare, noise.Typical.Correlation * (1 - model.Camera));
        noise = model.ToFilter(noise, strength);
        bool blotchy = noise.IsColor || noise.Typical.Correlation > 0;
        NlMeansPass pass = MainPass(noise, input.IsVolume) with { PatchRadius = patchRadius, SearchRadius = searchRadius };
        Raster result = pass.Run(even, context.Work.Part(blotchy ? 0.85 : 1));
        if (blotchy)
        {
            BlotchRemoval.Apply(result, noise, context.Work.Part(0.15));
        }

        model.Restore(input, result, strength, hot: null, context.Work.Part(0));
        drawing?.Restore(result, context.Work.Part(0));
        return result;
    }

    /// <summary>Faint noise needs few partners: there the smaller window scores within 0.05 dB of the largest.</summary>
    private static int SearchRadiusFor(Raster input, double sigma) =>
        input.IsVolume ? 3 : (int)Math.Clamp(Math.Round(2 + (sigma * Samples.Stretch(input) / 2)), 4, 7);

    private static NlMeansPass MainPass(NoiseMap noise, bool volume)
    {
        // The blur across slices meets noise that is taken to be independent from slice to slice.
        double acrossSlices = volume ? Math.Sqrt(NoiseSpectrum.White(1).Variance(Blurred)) : 1;
        double InGuide(NoiseSpectrum spectrum) => spectrum.Variance(Blurred) * acrossSlices;

        // The gains are the same everywhere, and make the typical noise 1. The level says how each cell's compares.
        NoiseProfile typical = noise.Typical.Balanced(LeastShare);
        double total = noise.IsColor ? 1 + (2 * ChromaShare) : 1;
        double luma = 1 / (total * InGuide(typical.Luma));
        double chroma = noise.IsColor ? ChromaShare / (total * InGuide(typical.Chroma)) : 0;
        return new NlMeansPass
        {
            GuideBlur = GuideBlur,
            LumaGain = Math.Sqrt(luma),
            ChromaGain = Math.Sqrt(chroma),
            Level = noise.Surface(
                [MethodImpl(Jit.Hot)] (cell) => (float)((luma * InGuide(cell.Luma)) + (2 * chroma * InGuide(cell.Chroma)))),
            Plateau = Plateau,
            Cutoff = Cutoff,
            ChromaVariance =
                noise.IsColor ? noise.Surface([MethodImpl(Jit.Hot)] (cell) => (float)Math.Pow(cell.Chroma.Sigma, 2)) : null,
        };
    }
}
