namespace EdgeSmoothing.Filters.Scans;

/// <summary>A page of nothing but black and white. Ink is whichever there is less of.</summary>
internal sealed class BilevelPage
{
    private readonly Raster _source;
    private readonly float _inkValue, _paperValue;

    private BilevelPage(Raster source, float ink, float paper)
    {
        (_source, _inkValue, _paperValue) = (source, ink, paper);
        Ink = source.Planes[0].Map(sample => sample == ink);
    }

    public int Width => _source.Width;

    public int Height => _source.Height;

    /// <summary>Row by row. It may be changed.</summary>
    public Plane<bool> Ink { get; }

    /// <summary>Null for a volume, and for a page that has any other value.</summary>
    public static BilevelPage? Of(Raster image)
    {
        (float black, float white, Plane<float> first) = ((float)image.Range.Low, (float)image.Range.High, image.Planes[0]);
        return image.IsVolume || first.Span.ContainsAnyExcept(black, white)
            || image.Planes.Any(plane => !plane.Span.SequenceEqual(first))
            ? null
            : 2L * first.Span.Count(black) <= first.Length ? new(image, black, white) : new(image, white, black);
    }

    /// <summary>The page as it is now, and how many pixels differ from the source. With none it is the source itself.</summary>
    public (Raster Image, long Changed) ToRaster()
    {
        Plane<float> plane = Ink.Map(ink => ink ? _inkValue : _paperValue), original = _source.Planes[0];
        long changed = 0;
        for (int p = 0; p < plane.Length; p++)
        {
            changed += plane[p] == original[p] ? 0 : 1;
        }

        return (changed == 0 ? _source : new(_source.Size, _source.Channels, _source.Range,
            [plane, .. _source.Planes.Skip(1).Select(_ => plane.Copy())]), changed);
    }

    /// <summary>
    /// The usual width of a stroke. A pixel's stroke is as wide as the shorter of its runs along its row and its column.
    /// </summary>
    /// <param name="counts">Which pixels are to be asked.</param>
    [MethodImpl(Jit.Hot)]
    public int StrokeWidth(Plane<bool> counts)
    {
        const int Widest = 40, MostSamples = 1 << 20;
        var votes = new double[Widest + 1];
        for (int p = 0; p < Ink.Length; p += (Ink.Length / MostSamples) | 1)
        {
            if (counts[p])
            {
                int x = p % Width, y = p / Width;
                votes[Math.Min(Widest, 1 + Math.Min(Run(x, y, 1, 0) + Run(x, y, -1, 0), Run(x, y, 0, 1) + Run(x, y, 0, -1)))]++;
            }
        }

        // Each crossing of a stroke has one vote, and solid areas have none.
        double[] crossings = [.. votes.Select((pixels, width) => width is 0 or Widest ? 0 : pixels / width)];
        (int median, double below) = (0, 0);
        for (double half = crossings.Sum() / 2; below < half; below += crossings[++median])
        {
        }

        return median;

        int Run(int x, int y, int dx, int dy)
        {
            int length = 0;
            for ((x, y) = (x + dx, y + dy); length < Widest && (uint)x < Width && (uint)y < Height
                && Ink[(y * Width) + x]; (x, y) = (x + dx, y + dy))
            {
                length++;
            }

            return length;
        }
    }

    /// <summary>
    /// The pixels of every patch of ink or of paper up to a size, in the order of their first. Ink also joins at corners.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public List<int[]> Patches(bool ink, int largest, CancellationToken cancellation)
    {
        // A search stops at the size limit, or on meeting a pixel of an earlier search, which then was too large as well.
        const byte Unseen = 0, Open = 1, Closed = 2;
        (var seen, var patches, var patch) = (new Plane<byte>(Ink.Length), new List<int[]>(), new List<int>());
        for (int start = 0; start < Ink.Length; start++)
        {
            if (start % Width == 0)
            {
                cancellation.ThrowIfCancellationRequested();
            }

            if (Ink[start] != ink || seen[start] != Unseen)
            {
                continue;
            }

            bool large = (start % Width > 0 && Ink[start - 1] == ink) || (start >= Width && Ink[start - Width] == ink);
            patch.Clear();
            patch.Add(start);
            seen[start] = Open;
            for (int next = 0; next < patch.Count && !large; next++)
            {
                (int y, int x) = Math.DivRem(patch[next], Width);
                for (int i = ink ? 0 : 1; i < 9; i += ink ? 1 : 2)
                {
                    (int column, int row) = (x + (i % 3) - 1, y + (i / 3) - 1);
                    int p = (row * Width) + column;
                    if ((uint)column < Width && (uint)row < Height && Ink[p] == ink && seen[p] != Open)
                    {
                        large |= seen[p] == Closed || patch.Count >= largest;
                        seen[p] = Open;
                        patch.Add(p);
                    }
                }
            }

            foreach (int p in patch)
            {
                seen[p] = Closed;
            }

            if (!large)
            {
                patches.Add([.. patch]);
            }
        }

        return patches;
    }
}
