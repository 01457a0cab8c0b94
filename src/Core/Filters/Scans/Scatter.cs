namespace EdgeSmoothing.Filters.Scans;

/// <summary>Tells marks that chance has scattered from those that someone drew, such as a dotted line or a halftone.</summary>
internal static class Scatter
{
    /// <summary>
    /// Whether marks keep a pitch along their rows. Among random ones with the mean gap g, no gap has a share much over 1/g.
    /// </summary>
    /// <param name="places">Each is y·width + x, in rising order.</param>
    public static bool IsRegular(IReadOnlyList<long> places, int width)
    {
        const int FewestGaps = 8;
        const double Excess = 0.25;
        var gaps = new Dictionary<long, int>();
        (int count, double sum) = (0, 0);
        for (int i = 1; i < places.Count; i++)
        {
            if (places[i] / width == places[i - 1] / width)
            {
                long gap = places[i] - places[i - 1];
                (gaps[gap], count, sum) = (gaps.GetValueOrDefault(gap) + 1, count + 1, sum + gap);
            }
        }

        return count >= FewestGaps && (double)gaps.Values.Max() / count > Excess + (count / sum);
    }

    /// <summary>The share of a coarse grid's squares that hold a mark. The grid is as fine as gives each about five.</summary>
    public static double Coverage(IReadOnlyList<long> places, int width, long height)
    {
        int side = (int)Math.Clamp(Math.Sqrt(places.Count / 5.0), 2, 8);
        return (double)places.Select(place => (place % width * side / width, place / width * side / height)).Distinct()
            .Count() / (side * side);
    }
}
