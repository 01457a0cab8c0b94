namespace EdgeSmoothing.Filters;

/// <summary>
/// A filter's settings and its mathematics. <see cref="FilterRunner"/> deals with pages, alpha, NaN, history and maps,
/// so a filter sees only finite grey or RGB samples.
/// </summary>
internal interface IFilter
{
    /// <summary>Whether it has a 3-D form. If not, it only ever receives single slices.</summary>
    bool FiltersVolumes { get; }

    /// <summary>
    /// Whether its window is given, and only shortens across slices that lie far apart; see <see cref="UnevenVoxels"/>.
    /// </summary>
    bool HasFixedWindow => false;

    /// <summary>Returns a new raster of the same shape, or <paramref name="input"/> itself when there is nothing to do.</summary>
    Raster Apply(Raster input, FilterContext context);
}
