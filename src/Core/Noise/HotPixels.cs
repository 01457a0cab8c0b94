using System.Numerics;

namespace EdgeSmoothing.Noise;

/// <summary>
/// Single samples far brighter or darker than all eight neighbours in their slice. Light from a point spreads to the
/// neighbours, so a sample counts only if it also stands out by more than they differ among themselves.
/// </summary>
internal sealed class HotPixels
{
    /// <summary>
    /// In deviations of the noise: the least distance from the nearest neighbour's value, and from their median.
    /// </summary>
    private const float Gap = 3, Distance = 6;

    /// <summary>The least gap, as a multiple of the spread of the neighbours that noise does not explain.</summary>
    private const float Isolation = 8;

    /// <summary>Eight samples of noise rarely spread over more deviations than this.</summary>
    private const float NoiseSpread = 3.5f;

    private readonly List<Repair>?[] _rows;

    private HotPixels(List<Repair>?[] rows) => _rows = rows;

    public int Count => _rows.Sum(row => row?.Count ?? 0);

    /// <param name="sigma">
    /// The deviation of the noise, in levels. An image with none is a drawing, and its dots are meant.
    /// </param>
    public static HotPixels Find(Raster image, double sigma, Work work)
    {
        var rows = new List<Repair>?[image.Height * image.Depth];
        float native = (float)(sigma * image.Range.Level);
        if (native > 0 && image.Width > 2 && image.Height > 2)
        {
            Scheduler.ForEachRow(work, image.Size, (y, z) => rows[(z * image.Height) + y] = Search(image, y, z, native));
        }

        return new(rows);
    }

    /// <summary>
    /// The image with each such sample replaced by its neighbours' median. Planes are copied unless it is owned.
    /// </summary>
    public Raster Mend(Raster image, bool owned)
    {
        float[][] planes = [.. image.Planes];
        foreach ((int plane, int index, float value) in _rows.SelectMany(row => row ?? []))
        {
            if (!owned && planes[plane] == image.Planes[plane])
            {
                planes[plane] = [.. planes[plane]];
            }

            planes[plane][index] = value;
        }

        return new Raster(image.Size, image.Channels, image.Range, planes) { Hidden = image.Hidden };
    }

    [MethodImpl(Jit.Hot)]
    private static List<Repair>? Search(Raster image, int y, int z, float sigma)
    {
        List<Repair>? repairs = null;
        Span<float> around = stackalloc float[8];
        int lanes = Vector<float>.Count, width = image.Width;
        var gap = new Vector<float>(Gap * sigma);
        for (int channel = 0; channel < image.Channels; channel++)
        {
            ReadOnlySpan<float> above = image.Row(channel, Beside(y, -1, image.Height), z), row = image.Row(channel, y, z);
            ReadOnlySpan<float> below = image.Row(channel, Beside(y, 1, image.Height), z);
            for (int x = 0; x < width; x++)
            {
                // Nearly every vector of samples is cleared by its four nearest neighbours.
                if (x % lanes == 1 && x + lanes < width)
                {
                    Vector<float> own = new(row[x..]);
                    Vector<int> apart = Apart(own, row[(x - 1)..], gap) & Apart(own, row[(x + 1)..], gap);
                    if ((apart & Apart(own, above[x..], gap) & Apart(own, below[x..], gap)) == Vector<int>.Zero)
                    {
                        x += lanes - 1;
                        continue;
                    }
                }

                int left = Beside(x, -1, width), right = Beside(x, 1, width);
                if (Math.Abs(row[x] - row[left]) <= Gap * sigma || image.Hidden?[z][(y * width) + x] == true)
                {
                    continue;
                }

                (around[0], around[1], around[2], around[3]) = (above[left], above[x], above[right], row[left]);
                (around[4], around[5], around[6], around[7]) = (row[right], below[left], below[x], below[right]);
                if (Replacement(row[x], around, sigma) is { } value)
                {
                    (repairs ??= []).Add(new((z * image.Channels) + channel, (y * width) + x, value));
                }
            }
        }

        return repairs;
    }

    [MethodImpl(Jit.Hot)]
    private static float? Replacement(float sample, Span<float> around, float sigma)
    {
        float least = around[0], most = least;
        foreach (float neighbour in around)
        {
            (least, most) = (Math.Min(least, neighbour), Math.Max(most, neighbour));
        }

        if (Math.Max(sample - most, least - sample) <= Math.Max(Gap * sigma, Isolation * (most - least - (NoiseSpread * sigma))))
        {
            return null;
        }

        float median = Statistics.Quantile(around, 0.5);
        return Math.Abs(sample - median) > Distance * sigma ? median : null;
    }

    [MethodImpl(Jit.Inline)]
    private static Vector<int> Apart(Vector<float> own, ReadOnlySpan<float> other, Vector<float> gap) =>
        Vector.GreaterThan(Vector.Abs(own - new Vector<float>(other)), gap);

    /// <summary>
    /// At a border the neighbour on the other side stands in, since the usual mirror would be the sample itself.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static int Beside(int index, int step, int length) =>
        (uint)(index + step) < (uint)length ? index + step : index - step;

    private readonly record struct Repair(int Plane, int Index, float Value);
}
