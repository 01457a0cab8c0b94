namespace EdgeSmoothing.Filters.Scans;

/// <summary>
/// Mends single flipped pixels on the outlines of strokes, by the discrete universal denoiser (Weissman and others, 2005). A
/// pixel
/// is flipped back if, among all pixels of the page with the same neighbours, its colour is hardly more common than flips are.
/// </summary>
internal static class OutlineRepair
{
    /// <summary>The eight neighbours, and the next ones along the row and the column.</summary>
    private static readonly (int X, int Y)[] Context =
        [(-1, -1), (0, -1), (1, -1), (-1, 0), (1, 0), (-1, 1), (0, 1), (1, 1), (-2, 0), (2, 0), (0, -2), (0, 2)];

    /// <param name="onPaper">The share of paper that has turned to ink.</param>
    /// <param name="onInk">The share of ink that has turned to paper.</param>
    /// <param name="isFixed">Whether a pixel is to be left alone.</param>
    [MethodImpl(Jit.Hot)]
    public static void Apply(
        BilevelPage page, double onPaper, double onInk, Func<int, bool> isFixed, CancellationToken cancellation)
    {
        (Plane<bool> ink, int width) = (page.Ink, page.Width);
        int[] offsets = [.. Context.Select(step => (step.Y * width) + step.X)], counts = new int[2 << Context.Length];
        var outline = new List<(int Place, int Pattern)>();
        for (int y = 2; y < page.Height - 2; y++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int p = (y * width) + 2; p < ((y + 1) * width) - 2; p++)
            {
                int around = (ink[p - 1] ? 1 : 0) + (ink[p + 1] ? 1 : 0) + (ink[p - width] ? 1 : 0) + (ink[p + width] ? 1 : 0);
                if ((around == 0 && !ink[p] && !ink[p - width - 1] && !ink[p - width + 1] && !ink[p + width - 1]
                    && !ink[p + width + 1]) || isFixed(p))
                {
                    continue;
                }

                int pattern = 0;
                foreach (int offset in offsets)
                {
                    pattern = (2 * pattern) + (ink[p + offset] ? 1 : 0);
                }

                pattern = (2 * pattern) + (ink[p] ? 1 : 0);
                counts[pattern]++;
                outline.Add((p, pattern));
            }
        }

        // Of the m pixels of the other colour in this context, about rate·m were flipped. That must be half of this colour's.
        foreach ((int p, int pattern) in outline)
        {
            ink[p] ^= counts[pattern] < 2 * (pattern % 2 == 1 ? onPaper : onInk) * counts[pattern ^ 1];
        }
    }
}
