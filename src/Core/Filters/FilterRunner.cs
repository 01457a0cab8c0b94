using System.Collections.ObjectModel;

namespace EdgeSmoothing.Filters;

/// <summary>Applies a filter to an image under the rules that hold for every filter.</summary>
internal static class FilterRunner
{
    /// <param name="stepName">What the step is called in the image's history.</param>
    /// <param name="guide">It has the image's pages, or one page that guides them all.</param>
    public static Image Run(IFilter filter, Image image, string stepName, Work work, bool includeMaps = false, Image? guide =
        null)
    {
        if (guide is not null && guide.Pixels.Size != image.Pixels.Size && guide.Pixels.Size != image.Pixels.Size with { Z = 1 })
        {
            throw new ImageException(
                ImageError.ImageMismatch, $"it is {image.SizeText}, but the guide '{guide.Name}' is {guide.SizeText}");
        }

        if (image.IsVolume && !filter.FiltersVolumes)
        {
            work.Warn($"{stepName} has no 3-D form, so the volume is filtered slice by slice.");
        }

        if (filter is Denoiser { Noise: { } given } denoiser && given.Describes(image))
        {
            filter = denoiser with { Noise = null };
        }

        IReadOnlyList<ImagePart> parts = ImagePart.Split(image, image.IsVolume && filter.FiltersVolumes);
        FilterContext[] contexts =
            [.. parts.Select((_, i) => new FilterContext(work.Part(1.0 / parts.Count), includeMaps) { Part = (i, parts.Count) })];

        // Frames that are taken for a volume have no spacing.
        VoxelSize? spacing = image.PageAxes.LengthOf(Axis.Slices) > 1 ? image.VoxelSize : null;
        Raster pixels = ImagePart.Assemble(
            parts, [.. parts.Select((part, i) => PlaneMemory.Hold(() => ApplyToAll(filter, part, guide, spacing, contexts[i])))]);

        var step = new HistoryStep(stepName, MergeParameters(contexts));
        work.Note($"{step}");
        Image result = image.After(step, pixels);
        return includeMaps ? new Image(pixels, result.Info with { Maps = MergeMaps(parts, contexts, result) }) : result;
    }

    /// <summary>A fourth band is filtered as grey, with noise of its own.</summary>
    private static Raster ApplyToAll(IFilter filter, ImagePart part, Image? guide, VoxelSize? spacing, FilterContext context)
    {
        Raster? guiding = context.Guide = guide is null ? null : part.MatchIn(guide).Visible(context.Work.Part(0));
        Raster color = Apply(filter, part, spacing, context);
        context.Guide = null;
        if (guide is not null)
        {
            context.Record(nameof(context.Guide), guide.Name);
        }

        if (part.Band() is not { } band)
        {
            return part.WithExtra(color);
        }

        filter = filter is Denoiser own ? own with { Noise = null } : filter;
        return color.AppendChannels(Apply(filter, band, spacing, new(context.Work.Part(0)) { Guide = guiding }));
    }

    private static Raster Apply(IFilter filter, ImagePart part, VoxelSize? spacing, FilterContext context)
    {
        context.Work.Cancellation.ThrowIfCancellationRequested();
        Raster visible = part.Visible(context.Work);
        Raster filtered = UnevenVoxels.Apply(filter, visible, spacing, context);
        if (ReferenceEquals(filtered, visible))
        {
            string subject =
                context.Part.Count == 1 ? "The picture" : $"{(visible.IsVolume ? "Volume" : "Page")} {context.Part.Index + 1}";
            context.Work.Note(
                $"{subject} is unchanged, because {context.IdleReason ?? "these settings are too weak to smooth it"}.");
            return part.Color;
        }

        if (visible.Hidden is not null)
        {
            // A correction for bias moves the mean on purpose.
            if (context.Parameters.ContainsKey(nameof(Denoiser.NoiseSigma))
                && context.Parameters.GetValueOrDefault(nameof(Denoiser.Distribution)) is not NoiseDistribution.Rician)
            {
                MaskRim.KeepMean(visible, visible.Hidden, filtered, context.Work);
            }

            HiddenPixels.Restore(part.Color, visible.Hidden, filtered);
        }

        return filtered;
    }

    private static IEnumerable<KeyValuePair<string, object>> MergeParameters(FilterContext[] pages)
    {
        foreach (string name in pages.SelectMany(page => page.Parameters.Keys).Distinct())
        {
            object?[] values = [.. pages.Select(page => page.Parameters.GetValueOrDefault(name))];
            bool same =
                values.All(value => System.Collections.StructuralComparisons.StructuralEqualityComparer.Equals(value, values[0]));
            yield return new(name, same && values[0] is { } only ? only : values);
        }
    }

    private static ReadOnlyDictionary<string, Image> MergeMaps(IReadOnlyList<ImagePart> parts, FilterContext[] pages, Image owner)
    {
        var maps = new Dictionary<string, Image>(StringComparer.OrdinalIgnoreCase);
        foreach (string name in pages[0].Maps.Keys)
        {
            maps[name] = owner.MapOf(name, parts, [.. pages.Select(page => page.Maps[name])]);
        }

        return maps.AsReadOnly();
    }
}
