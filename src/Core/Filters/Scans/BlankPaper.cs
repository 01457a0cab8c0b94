namespace EdgeSmoothing.Filters.Scans;

/// <summary>The parts of a page that lie away from its print, where a small mark is more likely a speck than a dot.</summary>
internal sealed class BlankPaper
{
    /// <summary>A stretch of a row or column this long crosses a few letters.</summary>
    private const int Stretch = 96;

    private readonly Plane<bool> _nearPrint;
    private readonly int _width, _height;
    private readonly Gaps[] _gaps;

    /// <param name="print">The ink that is surely meant.</param>
    /// <param name="margin">How far from it the blank paper begins.</param>
    public BlankPaper(Plane<bool> print, int width, int margin)
    {
        (_nearPrint, _width, _height) = (Morphology.Dilate(print, width, margin), width, print.Length / width);
        _gaps = [FindGaps(print, alongRows: true), FindGaps(print, alongRows: false)];
    }

    public bool Holds(int[] mark) => !mark.Any(p => _nearPrint[p]);

    /// <summary>
    /// Whether marks belong to the lines of print, as leaders and the pieces of faint letters do: they share their rows far more
    /// than chance would make them, or they shun the gaps between lines.
    /// </summary>
    public bool LieInLines(long[] places)
    {
        const double LeastExpected = 5, LeastShare = 0.35;
        double rowsByChance = _height * (1 - Math.Exp(-(double)places.Length / _height));
        return places.Select(place => place / _width).Distinct().Count() < 0.5 * rowsByChance || _gaps.Any(gaps =>
            gaps.Share * places.Length is >= LeastExpected and double expected
            && places.Count(place =>
                !gaps.Printed[StretchOf((int)(place % _width), (int)(place / _width), gaps.AlongRows)]) < LeastShare * expected);
    }

    private int StretchOf(int x, int y, bool alongRows) => alongRows ? (x / Stretch * _height) + y : (y / Stretch * _width) + x;

    [MethodImpl(Jit.Hot)]
    private Gaps FindGaps(Plane<bool> print, bool alongRows)
    {
        int count = StretchOf(_width - 1, _height - 1, alongRows) + 1;
        (var printed, var blank) = (new bool[count], new int[count]);
        for (int y = 0, p = 0; y < _height; y++)
        {
            for (int x = 0; x < _width; x++, p++)
            {
                int stretch = StretchOf(x, y, alongRows);
                printed[stretch] |= print[p];
                blank[stretch] += _nearPrint[p] ? 0 : 1;
            }
        }

        return new(alongRows, printed, blank.Where((_, stretch) => !printed[stretch]).Sum() / Math.Max(1.0, blank.Sum()));
    }

    /// <param name="Printed">For each stretch, whether it crosses print.</param>
    /// <param name="Share">How much of the blank paper lies in the others.</param>
    private sealed record Gaps(bool AlongRows, bool[] Printed, double Share);
}
