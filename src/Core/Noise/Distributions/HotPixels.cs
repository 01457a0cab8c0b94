using System.Numerics;
using System.Runtime.InteropServices;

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

    /// <summary>A deviation that no sample stands out from, and that can still be multiplied by the others.</summary>
    private const float Unreachable = 1e36f;

    private readonly List<Repair>?[] _rows;
    private readonly Extent _size;
    private readonly double _level;

    private HotPixels(List<Repair>?[] rows, Raster image) => (_rows, _size, _level) = (rows, image.Size, image.Range.Level);

    public int Count => _rows.Sum(row => row?.Count ?? 0);

    /// <summary>Whether a sample of a row is to be mended.</summary>
    public bool Touches(int y, int z) => _rows[(z * _size.Y) + y] is not null;

    /// <summary>Sets those pixels of a row of values to 0 that have a sample to be mended.</summary>
    public void Clear(Span<float> values, int y, int z)
    {
        foreach (Repair repair in CollectionsMarshal.AsSpan(_rows[(z * _size.Y) + y]))
        {
            values[repair.X] = 0;
        }
    }

    /// <param name="image">In its stabilised form, if it has one.</param>
    /// <param name="photons">Where there is less than a photon to a pixel, one photon still counts as no more than noise.</param>
    public static HotPixels Find(Raster image, NoiseMap map, PhotonNoise? photons, Work work)
    {
        var rows = new List<Repair>?[image.Height * image.Depth];
        if (!map.IsNegligible && image.Width > 2 && image.Height > 2)
        {
            // A quiet part of a noisy image is held to the same standard as the rest. One with no noise at all is a drawing,
            // and its dots are meant.
            double least = Math.Max(map.Typical.Sigma, photons?.Typical ?? 0), level = image.Range.Level;
            CellSurface limits = map.Sigmas.Select(sigma =>
                sigma < NoiseProfile.Negligible ? Unreachable : (float)Math.Min(Math.Max(sigma, least) * level, Unreachable));
            Scheduler.ForEachRow(work, image.Size,
            scratch =>
            {
                var sigmas = new SurfaceRows(limits, image.Width, scratch);
                return (y, z) => rows[(z * image.Height) + y] = Search(image, y, z, sigmas.Read(y, z));
            });
        }

        return new(rows, image);
    }

    /// <summary>
    /// Mends a block that holds a region of the image, mirror images included. Mending block by block saves a copy of the
    /// whole image for the sake of a few samples.
    /// </summary>
    public void Mend(Block block, Tile region)
    {
        for (int line = 0; line < region.Height * region.Depth; line++)
        {
            (int z, int y) = Math.DivRem(line, region.Height);
            int row = (Border.Mirror(region.Z + z, _size.Z) * _size.Y) + Border.Mirror(region.Y + y, _size.Y);
            foreach (Repair repair in CollectionsMarshal.AsSpan(_rows[row]))
            {
                foreach (int x in (ReadOnlySpan<int>)[repair.X, -1 - repair.X, (2 * _size.X) - 1 - repair.X])
                {
                    if ((uint)(x - region.X) < (uint)region.Width)
                    {
                        block.Row(repair.Channel, x - region.X, y, z, 1)[0] += (float)(repair.Change / _level);
                    }
                }
            }
        }
    }

    /// <summary>Mends a raster that the caller still owns: one made from the image by adding changes, or by halving it.</summary>
    public void Mend(Raster target, bool halved)
    {
        int shift = halved ? 1 : 0;
        for (int row = 0; row < _rows.Length; row++)
        {
            (int z, int y) = Math.DivRem(row, _size.Y);
            foreach (Repair repair in CollectionsMarshal.AsSpan(_rows[row]))
            {
                float share = halved ? Share(repair.X, _size.X) * Share(y, _size.Y) : 1;
                target.Row(repair.Channel, y >> shift, z)[repair.X >> shift] += share * repair.Change;
            }
        }

        // An odd last row or column pairs with itself.
        static float Share(int index, int length) => (index | 1) < length ? 0.5f : 1;
    }

    [MethodImpl(Jit.Hot)]
    private static List<Repair>? Search(Raster image, int y, int z, ReadOnlySpan<float> sigmas)
    {
        List<Repair>? repairs = null;
        Span<float> around = stackalloc float[8];
        int lanes = Vector<float>.Count, width = image.Width;
        for (int channel = 0; channel < image.Channels; channel++)
        {
            ReadOnlySpan<float> above = image.Row(channel, Beside(y, -1, image.Height), z), row = image.Row(channel, y, z);
            ReadOnlySpan<float> below = image.Row(channel, Beside(y, 1, image.Height), z);
            for (int x = 0; x < width; x++)
            {
                // Nearly every vector of samples is cleared by its four nearest neighbours.
                if (x % lanes == 1 && x + lanes < width)
                {
                    Vector<float> own = new(row[x..]), gap = new Vector<float>(sigmas[x..]) * Gap;
                    Vector<int> apart = Apart(own, row[(x - 1)..], gap) & Apart(own, row[(x + 1)..], gap);
                    if ((apart & Apart(own, above[x..], gap) & Apart(own, below[x..], gap)) == Vector<int>.Zero)
                    {
                        x += lanes - 1;
                        continue;
                    }
                }

                int left = Beside(x, -1, width), right = Beside(x, 1, width);
                if (Math.Abs(row[x] - row[left]) <= Gap * sigmas[x] || image.Hidden?[z][(y * width) + x] == true)
                {
                    continue;
                }

                (around[0], around[1], around[2], around[3]) = (above[left], above[x], above[right], row[left]);
                (around[4], around[5], around[6], around[7]) = (row[right], below[left], below[x], below[right]);
                if (Replacement(row[x], around, sigmas[x]) is { } value)
                {
                    (repairs ??= []).Add(new(channel, x, value - row[x]));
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

        float median = Statistics.Median(around);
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

    /// <param name="Change">What takes the sample to its neighbours' median.</param>
    private readonly record struct Repair(int Channel, int X, float Change);
}
