using EdgeSmoothing.Filters.Scans;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>Measures an image's noise in full and removes it, with a method that follows from the effort alone.</summary>
internal sealed record NoiseRemovalFilter : Denoiser
{
    public const string RemovedMap = "Removed";

    private const int Scales = 4;

    /// <summary>An image narrower than this has too few blocks at half size to gain from them.</summary>
    private const int SmallestHalved = 32;

    /// <summary>The map runs from black to white over this many deviations of the noise on either side of 0.</summary>
    private const double MapReach = 3;

    public NoiseRemovalEffort Effort { get; init; } = NoiseRemovalEffort.Balanced;

    /// <summary>Whether single samples that stand far out are left alone, as stars should be.</summary>
    public bool KeepHotPixels { get; init; }

    public override bool FiltersVolumes => true;

    public override Raster Apply(Raster original, FilterContext context)
    {
        // A level that is given means white noise, and nothing else.
        bool mends = NoiseSigma is null && Strength > 0 && !KeepHotPixels;
        BilevelPage? page = NoiseSigma is null ? BilevelPage.Of(original) : null;
        Raster input = mends ? Mend(original, page, context) : original;

        NoiseModel model =
            page is null ? ResolveNoise(input, context) : (this with { NoiseSigma = 0 }).ResolveNoise(input, context);
        IReadOnlyList<GroupPass> groups = GroupSchedule.For(context.Record(nameof(Effort), Effort));
        Report(input, model, context);
        Raster result = input;
        if (page is not null)
        {
            context.IdleReason = "it is only black and white, and no specks were found on its blank paper";
        }
        else if (HasWork(model, context) && FindDrawing(input, model, context) is var drawing and not { IsAll: true })
        {
            (Raster even, NoiseMap noise) = model.Stabilize(input, context.Work.Part(0));
            HotPixels? hot = KeepHotPixels ? null : HotPixels.Find(even, noise, model.Photons, context.Work.Part(0.01));
            if (hot is not null)
            {
                context.Record(nameof(HotPixels), hot.Count);
            }

            // Groups see far enough for white noise, and coarser scales would only blur what they found.
            double correlation = noise.Typical.Correlation, coarseShare = groups.Count == 0 ? 1 : correlation;
            GroupPass[] passes = GroupSchedule.Adapt(groups, correlation, model.Map.Mean.Sigma * Samples.Stretch(input));
            var pass = new ScalePass(model.ToFilter(noise, Strength), passes) { Hot = hot };
            result = Denoise(even, pass, Scales, coarseShare, context.Work.Part(0.98));
            model.Restore(input, result, Strength, hot, context.Work.Part(0.01));
            drawing?.Restore(result, context.Work.Part(0));
        }

        if (context.WantsMaps)
        {
            context.AddMap(RemovedMap, Removed(original, result, model.Map.Mean, context.Work.Part(0)));
        }

        return result;
    }

    /// <summary>Takes out specks or impulses, which would pass for strong noise.</summary>
    private static Raster Mend(Raster image, BilevelPage? page, FilterContext context)
    {
        if (page is not null)
        {
            SpeckRemoval.Apply(page, context.Work);
            (Raster cleaned, long changed) = page.ToRaster();
            context.Record("SpeckPixels", changed);
            return cleaned;
        }

        if (Impulses.Find(image) is not { } impulses)
        {
            return image;
        }

        (Raster mended, long count) = Inpainting.Mend(image, impulses, context.Work.Part(0));
        context.Record(nameof(Impulses), count);
        return mended;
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
        var halved = new ScalePass(pass.Noise.Halved(), Groups: [], pass.Halvings + 1);
        Raster coarse = Denoise(half, halved, scales - 1, 1, work.Part(rest));
        ScaleBlend.Apply(fine, coarse, (float)coarseShare, spare: half, work.Part(0));
        return fine;
    }

    private static Raster Removed(Raster input, Raster result, NoiseProfile noise, Work work)
    {
        double reach = MapReach * (noise.IsNegligible ? 1 : noise.Sigma) * input.Range.Level;
        return PointFormula.Difference(input, result, input.Channels, new(-reach, reach), work);
    }
}
