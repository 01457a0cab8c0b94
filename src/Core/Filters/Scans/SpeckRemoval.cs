namespace EdgeSmoothing.Filters.Scans;

/// <summary>
/// Removes specks from a bilevel page. The blank paper shows which sizes of speck there are, and the strokes show how large a dot
/// that is meant would be. A page whose blank paper is clean is left as it is.
/// </summary>
internal sealed class SpeckRemoval
{
    /// <summary>
    /// In squares of the stroke's width: a dot is never smaller than the first, and a speck never larger than the second.
    /// </summary>
    private const double LeastDot = 0.55, LargestSpeck = 1.5;

    /// <summary>Ink of more pixels than this is surely meant, and shows the strokes.</summary>
    private const int SurelyMeant = 12;

    /// <summary>For a page that has no strokes to go by.</summary>
    private const int AssumedStroke = 3;

    private const int FewestSpecks = 12, BlockSide = 32;
    private const double LeastCoverage = 0.4;

    private readonly BilevelPage _page;
    private readonly CancellationToken _cancellation;
    private readonly int _stroke, _blocksAcross;

    private SpeckRemoval(BilevelPage page, CancellationToken cancellation)
    {
        (_page, _cancellation, _blocksAcross) = (page, cancellation, ((page.Width - 1) / BlockSide) + 1);
        _stroke = page.StrokeWidth(Without(page.Patches(ink: true, SurelyMeant, cancellation))) is > 0 and int width
            ? width
            : AssumedStroke;
    }

    /// <summary>Changes the page.</summary>
    public static void Apply(BilevelPage page, Work work) => new SpeckRemoval(page, work.Cancellation).Run(work);

    private void Run(Work work)
    {
        double square = _stroke * _stroke;
        List<int[]> marks = _page.Patches(ink: true, (int)Math.Max(SurelyMeant, LargestSpeck * square), _cancellation);
        Plane<bool> halftone = FindHalftones(marks);
        if (2 * halftone.Span.Count(true) > halftone.Length)
        {
            return;
        }

        // Sizes are judged in classes that double, from a single pixel up.
        marks.RemoveAll(mark => halftone[BlockOf(mark[0])]);
        var paper = new BlankPaper(Without(marks), _page.Width, (2 * _stroke) + 1);
        int largest = 0;
        foreach (IGrouping<int, int[]> alike in marks.Where(paper.Holds).GroupBy(ClassOf).ToList())
        {
            long[] places = [.. alike.Select(mark => (long)mark[0])];
            if (paper.LieInLines(places))
            {
                marks.RemoveAll(mark => ClassOf(mark) == alike.Key);
            }
            else if (places.Length >= FewestSpecks && Scatter.Coverage(places, _page.Width, _page.Height) >= LeastCoverage
                && !Scatter.IsRegular(places, _page.Width))
            {
                largest = Math.Max(largest, (2 << alike.Key) - 1);
            }
        }

        if (largest == 0)
        {
            return;
        }

        paper = new BlankPaper(Without(marks), _page.Width, (2 * _stroke) + 1);

        // Two specks that touch make a larger one, so those that are too small for a dot go up to twice the size.
        work.Note($"Strokes are {_stroke} pixels wide, and specks have up to {largest} pixels.");
        bool IsSpeck(int[] mark) =>
            mark.Length < LeastDot * square ? mark.Length <= (2 * largest) + 1 : mark.Length <= largest && paper.Holds(mark);
        int[][] holes = [.. _page.Patches(ink: false, (int)Math.Clamp(square / 4, 1, largest), _cancellation)
            .Where(hole => _stroke > 1 && !halftone[BlockOf(hole[0])])];
        (double onPaper, double onInk) = (Rate(marks.Where(IsSpeck), ink: false), Rate(holes, ink: true));
        var frozen = new Plane<bool>(_page.Ink.Length);
        foreach (int[] patch in marks.Concat(holes))
        {
            bool flips = !_page.Ink[patch[0]] || IsSpeck(patch);
            Array.ForEach(patch, p => (_page.Ink[p], frozen[p]) = (_page.Ink[p] ^ flips, true));
        }

        OutlineRepair.Apply(_page, onPaper, onInk, p => frozen[p] || halftone[BlockOf(p)], _cancellation);
    }

    private static int ClassOf(int[] mark) => int.Log2(mark.Length);

    /// <summary>How often a single pixel of ink or of paper has been flipped.</summary>
    private double Rate(IEnumerable<int[]> patches, bool ink) =>
        (double)patches.Count(patch => patch.Length == 1) / Math.Max(1, _page.Ink.Span.Count(ink));

    private int BlockOf(int p) => (p / _page.Width / BlockSide * _blocksAcross) + (p % _page.Width / BlockSide);

    private Plane<bool> Without(List<int[]> marks)
    {
        Plane<bool> ink = _page.Ink.Copy();
        marks.ForEach(mark => Array.ForEach(mark, p => ink[p] = false));
        return ink;
    }

    /// <summary>
    /// Pictures made of dots: the blocks that have far more marks than the page's usual one, or whose colour changes more often
    /// than print and specks make it, and their neighbours.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private Plane<bool> FindHalftones(List<int[]> marks)
    {
        const double MostChanges = 0.36 * BlockSide * BlockSide;
        (var counts, var changes) = (new float[BlockOf(_page.Ink.Length - 1) + 1], new int[BlockOf(_page.Ink.Length - 1) + 1]);
        marks.Concat(_page.Patches(ink: false, 4, _cancellation)).ToList().ForEach(mark => counts[BlockOf(mark[0])]++);
        for (int p = 1; p < _page.Ink.Length; p++)
        {
            if (_page.Ink[p] != _page.Ink[p - 1])
            {
                changes[BlockOf(p)]++;
            }
        }

        double usual = Statistics.Quantile([.. counts], 0.3), limit = (2 * usual) + (6 * Math.Sqrt(usual)) + 12;
        return Morphology.Dilate(
            counts.Select((count, block) => count > limit || changes[block] > MostChanges).ToArray(), _blocksAcross, 1);
    }
}
