using System.Numerics;
using System.Runtime.InteropServices;

namespace EdgeSmoothing.Noise;

/// <summary>Turns 16×16 blocks of an image into <see cref="BlockReading"/>s.</summary>
internal sealed class BlockReader(Raster image, float darkest, float brightest, Scratch scratch)
{
    public const int Size = 16;

    private const int Area = Size * Size;

    /// <summary>A block with more pixels than this equal to two neighbours is a mask, a drawing or text, and not noise.</summary>
    private const int MostRepeats = Area * 3 / 11;

    /// <summary>Per band, in the order of <see cref="BandEnergy"/>, the weights that average its squared coefficients.</summary>
    private static readonly float[][] BandWeights =
    [
        Band((u, v) => Math.Max(u, v) >= 8),
        Band((u, v) => Math.Max(u, v) is >= 4 and < 8),
        Band((u, v) => Math.Max(u, v) is >= 2 and < 4),
        Band(IsHighest),
        Band((u, v) => !IsHighest(u, v) && u + v > 1),
        Band((u, v) => u + v > 1),
    ];

    private static readonly float[] Average = Band((_, _) => true);

    /// <summary>The column and the row of each pixel, counted from the block's centre.</summary>
    private static readonly float[] Across = [.. Enumerable.Range(0, Area).Select(i => (i % Size) - 7.5f)];
    private static readonly float[] Down = [.. Enumerable.Range(0, Area).Select(i => (i / Size) - 7.5f)];
    private static readonly float RampEnergy = Across.Sum(x => x * x);

    private static readonly SquareDct Dct = new(Size);

    private readonly FloatBuffer _planes = scratch.Floats(4 * Area);

    private Span<float> Spare => Plane(3);

    /// <summary>Null when the block has hidden pixels or is mostly constant.</summary>
    [MethodImpl(Jit.Hot)]
    public BlockReading? Read(Extent corner)
    {
        if (image.AnyPixel(new(corner.X, corner.Y, corner.Z, Size, Size, 1), hidden: true))
        {
            return null;
        }

        int channels = image.Channels, clipped = 0, saturated = 0;
        for (int channel = 0; channel < channels; channel++)
        {
            for (int y = 0; y < Size; y++)
            {
                image.Row(channel, corner.Y + y, corner.Z).Slice(corner.X, Size).CopyTo(Plane(channel)[(y * Size)..]);
            }

            (int dark, int bright) = CountClipped(Plane(channel));
            (clipped, saturated) = (Math.Max(clipped, dark + bright), Math.Max(saturated, bright));
        }

        if (CountRepeats() > MostRepeats)
        {
            return null;
        }

        var means = new float[channels];
        for (int channel = 0; channel < channels; channel++)
        {
            means[channel] = (float)((Rows.Dot(Plane(channel), Average) - image.Range.Low) / image.Range.Level);
            RemoveTrend(Plane(channel));
        }

        (float anisotropy, float kurtosis) = MeasureGradients();
        var bands = new BandEnergy[channels == 1 ? 1 : 6];
        float energy = 0;
        for (int channel = 0; channel < channels; channel++)
        {
            Dct.Forward(Plane(channel), Spare);
            energy += (bands[bands.Length - channels + channel] = MeasureBands(Plane(channel))).Total / channels;
        }

        if (channels == 3)
        {
            // Both transforms are linear, so the opponent channels' coefficients follow from the RGB ones.
            OpponentColor.FromRgb(Plane(0), Plane(1), Plane(2), Spare);
            for (int channel = 0; channel < 3; channel++)
            {
                bands[channel] = MeasureBands(Plane(channel));
            }
        }

        return new BlockReading(bands, energy, anisotropy, kurtosis, (float)clipped / Area, (float)saturated / Area, means);
    }

    private static bool IsHighest(int u, int v) => u + v >= 18 && Math.Min(u, v) >= 4;

    private static float[] Band(Func<int, int, bool> contains)
    {
        bool[] inside = [.. Enumerable.Range(0, Area).Select(i => contains(i % Size, i / Size))];
        float weight = 1f / inside.Count(member => member);
        return [.. inside.Select(member => member ? weight : 0)];
    }

    [MethodImpl(Jit.Inline)]
    private Span<float> Plane(int index) => _planes.Span.Slice(index * Area, Area);

    [MethodImpl(Jit.Hot)]
    private (int Dark, int Bright) CountClipped(ReadOnlySpan<float> block)
    {
        Vector<int> dark = default, bright = default;
        foreach (Vector<float> samples in MemoryMarshal.Cast<float, Vector<float>>(block))
        {
            dark -= Vector.LessThanOrEqual(samples, new Vector<float>(darkest));
            bright -= Vector.GreaterThanOrEqual(samples, new Vector<float>(brightest));
        }

        return (Vector.Sum(dark), Vector.Sum(bright));
    }

    [MethodImpl(Jit.Hot)]
    private int CountRepeats()
    {
        ReadOnlySpan<float> planes = _planes.Span[..(image.Channels * Area)];
        Vector<int> count = default;
        for (int p = Size; p < Area; p += Vector<float>.Count)
        {
            // The first column has no left neighbour. A comparison gives −1 where it holds.
            Vector<int> same = Vector.GreaterThan(new Vector<float>(Across, p), new Vector<float>(Across[0]));
            for (int i = p; i < planes.Length; i += Area)
            {
                Vector<float> own = new(planes[i..]);
                same &= Vector.Equals(own, new(planes[(i - 1)..])) & Vector.Equals(own, new(planes[(i - Size)..]));
            }

            count -= same;
        }

        return Vector.Sum(count);
    }

    /// <summary>Converts to levels and takes the least-squares slopes away. No band looks at the offset that stays.</summary>
    [MethodImpl(Jit.Hot)]
    private void RemoveTrend(Span<float> block)
    {
        float factor = (float)(1 / image.Range.Level);
        Rows.Scale(block, block, factor, -block[0] * factor);
        Rows.Mix(block, block, 1, Across, -Rows.Dot(block, Across) / RampEnergy, Down, -Rows.Dot(block, Down) / RampEnergy);
    }

    [MethodImpl(Jit.Hot)]
    private (float Anisotropy, float Kurtosis) MeasureGradients()
    {
        Span<float> luma = image.Channels == 1 ? Plane(0) : Spare;
        if (image.Channels == 3)
        {
            Rows.Mix(luma, Plane(0), 1, Plane(1), 1, Plane(2), 1);
        }

        double xx = 0, yy = 0, xy = 0, fourth = 0;
        for (int y = 1; y < Size - 1; y++)
        {
            for (int p = (y * Size) + 1; p < ((y + 1) * Size) - 1; p++)
            {
                double dx = luma[p + 1] - luma[p - 1], dy = luma[p + Size] - luma[p - Size], square = (dx * dx) + (dy * dy);
                (xx, yy, xy, fourth) = (xx + (dx * dx), yy + (dy * dy), xy + (dx * dy), fourth + (square * square));
            }
        }

        double sum = xx + yy;
        double anisotropy = Math.Sqrt(((xx - yy) * (xx - yy)) + (4 * xy * xy)) / sum;
        return sum == 0 ? (0, 2) : ((float)anisotropy, (float)(fourth * (Size - 2) * (Size - 2) / (sum * sum)));
    }

    [MethodImpl(Jit.Hot)]
    private BandEnergy MeasureBands(ReadOnlySpan<float> coefficients)
    {
        Span<float> squares = Spare;
        Rows.Multiply(squares, coefficients, coefficients);
        float[][] weights = BandWeights;
        return new(
            Rows.Dot(squares, weights[0]), Rows.Dot(squares, weights[1]), Rows.Dot(squares, weights[2]),
            Rows.Dot(squares, weights[3]), Rows.Dot(squares, weights[4]), Rows.Dot(squares, weights[5]));
    }
}
