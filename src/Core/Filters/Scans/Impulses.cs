namespace EdgeSmoothing.Filters.Scans;

/// <summary>
/// Salt and pepper: samples that were replaced by the darkest or the brightest value, at random places. Clipped noise also piles
/// up there, but has samples just short of the limit too. Print has the limit in strokes, and not in lone pixels.
/// </summary>
internal sealed class Impulses
{
    /// <summary>
    /// As shares of the span: how far a limit must be from the surroundings to stand out, and what is just short of it.
    /// </summary>
    private const float Far = 0.25f, Near = 0.1f;

    /// <summary>Rarer ones are left to the search for hot pixels.</summary>
    private const double LeastDensity = 0.0005;

    /// <summary>
    /// How many times as many must be at the limit as just short of it; and the least part of the image to have some.
    /// </summary>
    private const double LeastPile = 3, LeastCoverage = 0.3;

    private const int FewestHits = 12, MostSamples = 1 << 17;

    private readonly Raster _image;
    private readonly (float Value, double Density)[] _limits;
    private readonly bool _wholePixels;

    private Impulses(Raster image, (float, double)[] limits, bool wholePixels) => (_image, _limits, _wholePixels) =
        (image, limits, wholePixels);

    /// <summary>The share of the samples that were hit.</summary>
    public double Density => _limits.Sum(limit => limit.Density);

    /// <summary>Null if the image has none.</summary>
    public static Impulses? Find(Raster image)
    {
        (float low, float high) = Samples.FiniteSpan(image.Planes);
        if (Math.Min(image.Width, image.Height) < 8 || !(high > low) || !float.IsFinite(high - low))
        {
            return null;
        }

        (float Value, double Density, double Whole)[] found =
            [.. new[] { Survey(image, low, high), Survey(image, high, low) }.Where(limit => limit.Density > 0)];
        return found.Length == 0
            ? null
            : new(image, [.. found.Select(limit => (limit.Value, limit.Density))], found.Average(limit => limit.Whole) > 0.8);
    }

    /// <summary>For each sample of one plane, whether it was hit.</summary>
    [MethodImpl(Jit.Hot)]
    public Plane<bool> HitsIn(int channel, int z)
    {
        (Plane<float> first, Plane<float> own, Plane<float> last) = _wholePixels
            ? (_image.Plane(0, z), _image.Plane(_image.Channels / 2, z), _image.Plane(_image.Channels - 1, z))
            : (_image.Plane(channel, z), _image.Plane(channel, z), _image.Plane(channel, z));
        Plane<bool> hits = new(own.Length), atLimit = new(own.Length);
        foreach ((float value, double density) in _limits)
        {
            for (int p = 0; p < own.Length; p++)
            {
                atLimit[p] = own[p] == value && first[p] == value && last[p] == value;
            }

            // Chance gives so long a run, or so many among 25, to about one impulse in a thousand.
            int run = 1 + (int)Math.Ceiling(Math.Log(1e-4) / Math.Log(density));
            int crowd = (int)Math.Min(23, 2 + (24 * density) + (4 * Math.Sqrt(24 * density * (1 - density))));
            for (int p = 0; p < own.Length; p++)
            {
                hits[p] |= atLimit[p] && _image.Hidden?[z][p] != true
                    && !IsMeant(atLimit, p % _image.Width, p / _image.Width, run, crowd);
            }
        }

        return hits;
    }

    /// <summary>The density of one limit, or 0 if it is no impulse; and the share of its hits that took a whole pixel.</summary>
    [MethodImpl(Jit.Hot)]
    private static (float Value, double Density, double Whole) Survey(Raster image, float limit, float other)
    {
        (long open, long near, long alone, long whole, float span) = (0, 0, 0, 0, Math.Abs(other - limit));
        long lines = (long)image.Height * image.Depth, step = (image.Size.Count / MostSamples) | 1;
        (var places, float next, long atNext) = (new List<long>(), span, 0);
        for (long line = 0; line < lines; line += step)
        {
            (int y, int z) = ((int)(line % image.Height), (int)(line / image.Height));
            Span<float> row = image.Row(0, y, z), above = image.Row(0, Math.Abs(y - 1), z);
            Span<float> below = image.Row(0, y + 1 < image.Height ? y + 1 : y - 1, z);
            for (int x = 1; x < row.Length - 1; x++)
            {
                // Counts of a few photons have no values near the limit, so the next value there is stands in for those.
                float distance = Math.Abs(row[x] - limit);
                (next, atNext) = distance > 0 && distance < next ? (distance, 0) : (next, atNext);

                // Only where no neighbour is near the limit, short of being at it, can a hit be told from the picture.
                (int atLimit, int close) = (0, 0);
                ReadOnlySpan<float> around = [row[x - 1], row[x + 1], above[x], below[x]];
                foreach (float neighbour in around)
                {
                    atLimit += neighbour == limit ? 1 : 0;
                    close += Math.Abs(neighbour - limit) < Far * span ? 1 : 0;
                }

                if (close > atLimit || atLimit > 2 || image.Hidden?[z][(y * image.Width) + x] == true)
                {
                    continue;
                }

                open++;
                near += distance > 0 && distance < Near * span ? 1 : 0;
                atNext += distance == next && !around.Contains(row[x]) ? 1 : 0;
                if (row[x] == limit && atLimit == 0)
                {
                    places.Add((line * image.Width) + x);
                    whole += image.Row(image.Channels - 1, y, z)[x] == limit ? 1 : 0;
                }

                alone += atLimit == 0 ? 1 : 0;
            }
        }

        double density = (double)places.Count / Math.Max(1, alone), pile = density * open;
        bool found = places.Count >= FewestHits && density >= LeastDensity && pile > LeastPile * Math.Max(near, atNext)
            && Scatter.Coverage(places, image.Width, lines) >= LeastCoverage && !Scatter.IsRegular(places, image.Width);
        return (limit, found ? Math.Min(density, 0.5) : 0, (double)whole / Math.Max(1, places.Count));
    }

    /// <summary>Whether a sample at the limit is part of a line, or of an area that is burnt out.</summary>
    [MethodImpl(Jit.Hot)]
    private bool IsMeant(Plane<bool> atLimit, int x, int y, int run, int crowd)
    {
        (int width, int height, int count, int touching) = (_image.Width, _image.Height, 0, 0);
        for (int i = 0; i < 25; i++)
        {
            (int dx, int dy) = ((i % 5) - 2, (i / 5) - 2);
            int hit = Is(x + dx, y + dy) ? 1 : 0;
            (count, touching) = (count + hit, touching + (Math.Abs(dx) < 2 && Math.Abs(dy) < 2 ? hit : 0));
        }

        return touching > 1
            && ((count >= crowd && 25 * touching >= 9 * crowd) || Line(1, 0) || Line(0, 1) || Line(1, 1) || Line(1, -1));

        bool Is(int column, int row) => (uint)column < (uint)width && (uint)row < (uint)height && atLimit[(row * width) + column];
        bool Line(int dx, int dy) => 1 + Reach(dx, dy) + Reach(-dx, -dy) >= run;
        int Reach(int dx, int dy)
        {
            int length = 0;
            while (length < run && Is(x + ((length + 1) * dx), y + ((length + 1) * dy)))
            {
                length++;
            }

            return length;
        }
    }
}
