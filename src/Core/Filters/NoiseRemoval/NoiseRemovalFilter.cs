using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>Measures an image's noise in full and removes it, with a method that follows from the effort alone.</summary>
internal sealed record NoiseRemovalFilter : Denoiser
{
    public const string RemovedMap = "Removed";

    private const int Scales = 3;

    /// <summary>After groups, the share of the lowest frequencies of camera noise that comes from the coarser scales.</summary>
    private const double GroupsCoarseShare = 0.7;

    /// <summary>An image narrower than this has too few blocks at half size to gain from them.</summary>
    private const int SmallestHalved = 32;

    /// <summary>The map runs from black to white over this many deviations of the noise on either side of 0.</summary>
    private const double MapReach = 3;

    public NoiseRemovalEffort Effort { get; init; } = NoiseRemovalEffort.Balanced;

    /// <summary>Whether single samples that stand far out are left alone, as stars should be.</summary>
    public bool KeepHotPixels { get; init; }

    public override bool FiltersVolumes => true;

    public override Raster Apply(Raster input, FilterContext context)
    {
        (NoiseModel model, NoiseProfile noise) = ResolveModel(input, context);
        IReadOnlyList<GroupPass> groups = GroupSchedule.For(context.Record(nameof(Effort), Effort));
        Raster result = input;
        if (!noise.IsNegligible)
        {
            // Groups see far enough for white noise, and coarser scales would only blur what they found.
            double coarseShare = groups.Count == 0 ? 1 : noise.Correlation * GroupsCoarseShare;
            var pass = new ScalePass(NoiseOctaves.Of(noise), groups) { Hot = FindHotPixels(model, context) };
            result = Denoise(model.Even, pass, Scales, coarseShare, context.Work.Part(0.98));
            model.Restore(result, Strength, context.Work.Part(0.01));
        }

        if (context.WantsMaps)
        {
            context.AddMap(RemovedMap, Removed(input, result, model.Profile, context.Work.Part(0)));
        }

        return result;
    }

    /// <summary>
    /// Filters one scale, then takes a share of its lowest frequencies from the next, filtered by the DCT alone.
    /// </summary>
    private static Raster Denoise(Raster image, ScalePass pass, int scales, double coarseShare, Work work)
    {
        if (scales == 1 || coarseShare == 0 || Math.Min(image.Width, image.Height) < SmallestHalved)
        {
            return pass.Run(image, work);
        }

        double rest = pass.Groups.Count == 0 ? 0.3 : 0.05;
        Raster fine = pass.Run(image, work.Part(1 - rest)), half = HalfScale.Reduce(image, work.Part(0));
        pass.Hot?.Mend(half, halved: true);
        var halved = new ScalePass([.. pass.Noise.Select(spectrum => spectrum.Halved())], Groups: []);
        Raster coarse = Denoise(half, halved, scales - 1, 1, work.Part(rest));
        ScaleBlend.Apply(fine, coarse, (float)coarseShare, spare: half, work.Part(0));
        return fine;
    }

    private static Raster Removed(Raster input, Raster result, NoiseProfile noise, Work work)
    {
        double reach = MapReach * (noise.IsNegligible ? 1 : noise.Sigma) * input.Range.Level;
        return PointFormula.Difference(input, result, input.Channels, new(-reach, reach), work);
    }

    private HotPixels? FindHotPixels(NoiseModel model, FilterContext context)
    {
        if (KeepHotPixels)
        {
            return null;
        }

        HotPixels hot = model.FindHotPixels(context.Work.Part(0.01));
        context.Record(nameof(HotPixels), hot.Count);
        return hot;
    }
}
