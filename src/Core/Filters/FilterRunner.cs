using System.Collections.ObjectModel;

namespace EdgeSmoothing.Filters;

/// <summary>Applies a filter to an image under the rules that hold for every filter.</summary>
internal static class FilterRunner
{
    /// <param name="stepName">What the step is called in the image's history.</param>
    public static Image Run(IFilter filter, Image image, string stepName, Work work, bool includeMaps = false)
    {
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
        Raster pixels = Raster.Stack([.. parts.Select((part, i) => Apply(filter, part, contexts[i]))]);

        var step = new HistoryStep(stepName, MergeParameters(contexts));
        work.Note($"{step}");
        Image result = image.After(step, pixels);
        return includeMaps ? new Image(pixels, result.Info with { Maps = MergeMaps(contexts, result) }) : result;
    }

    private static Raster Apply(IFilter filter, ImagePart part, FilterContext context)
    {
        context.Work.Cancellation.ThrowIfCancellationRequested();
        Raster visible = part.Visible(context.Work);
        Raster filtered = filter.Apply(visible, context);
        if (ReferenceEquals(filtered, visible))
        {
            string subject = context.Part.Count == 1 ? "The picture" : $"Page {context.Part.Index + 1}";
            context.Work.Note(
                $"{subject} is unchanged, because {context.IdleReason ?? "these settings are too weak to smooth it"}.");
            return part.WithAlpha(part.Color);
        }

        if (visible.Hidden is not null)
        {
            HiddenPixels.Restore(part.Color, visible.Hidden, filtered);
        }

        return part.WithAlpha(filtered);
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

    private static ReadOnlyDictionary<string, Image> MergeMaps(FilterContext[] pages, Image owner)
    {
        var maps = new Dictionary<string, Image>(StringComparer.OrdinalIgnoreCase);
        foreach (string name in pages[0].Maps.Keys)
        {
            maps[name] = owner.MapOf(name, [.. pages.Select(page => page.Maps[name])]);
        }

        return maps.AsReadOnly();
    }
}
