using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Filters.Scans;

/// <summary>
/// Fills single missing samples. Each starts as the median of its sound neighbours. It is then predicted from all eight, with the
/// weights that best predict the sound samples around it from theirs, and so follows edges and texture (Li and Orchard, 2001).
/// </summary>
internal static class Inpainting
{
    /// <summary>How far the samples lie that the weights are fitted to.</summary>
    private const int Reach = 4;

    /// <summary>
    /// The weights are drawn towards those for a smooth picture, by this share of the mean square of a neighbour.
    /// </summary>
    private const float Caution = 0.02f;

    private static readonly Vector256<float> Smooth = Vector256.Create(-0.1f, 0.35f, -0.1f, 0.35f, 0.35f, -0.1f, 0.35f, -0.1f);

    /// <summary>A copy of the image with its impulses mended, and how many pixels had one.</summary>
    public static (Raster Image, long Count) Mend(Raster image, Impulses impulses, Work work)
    {
        var result =
            new Raster(image.Size, image.Channels, image.Range, [.. image.AllocateLike().Planes]) { Hidden = image.Hidden };
        var before = new Plane<float>(image.Planes[0].Length);
        (long count, int rounds, Extent size) = (0, 2 + (int)(6 * impulses.Density), image.Size with { Z = 1 });
        for (int index = 0; index < image.Planes.Count; index++)
        {
            (Plane<float> source, Plane<float> plane) = (image.Planes[index], result.Planes[index]);
            Plane<bool> hits = impulses.HitsIn(index % image.Channels, index / image.Channels);
            count += hits.Span.Count(true);
            source.Span.CopyTo(plane);
            Replace(plane, hits, size, work, (x, y) => MedianAround(source, hits, size, x, y));
            for (int round = 0; round < rounds; round++)
            {
                plane.Span.CopyTo(before);
                Replace(plane, hits, size, work, (x, y) => Predict(before, hits, size, x, y, 1 / (float)image.Range.Level));
            }
        }

        return (result, count / image.Channels);
    }

    private static void Replace(Plane<float> plane, Plane<bool> hits, Extent size, Work work, Func<int, int, float> value) =>
        Scheduler.ForEachRow(work, size, [MethodImpl(Jit.Hot)] (y, _) =>
        {
            for (int x = 0; x < size.X; x++)
            {
                plane[(y * size.X) + x] = hits[(y * size.X) + x] ? value(x, y) : plane[(y * size.X) + x];
            }
        });

    /// <summary>The window grows until it holds a few sound samples.</summary>
    [MethodImpl(Jit.Hot)]
    private static float MedianAround(Plane<float> plane, Plane<bool> hits, Extent size, int x, int y)
    {
        Span<float> sound = stackalloc float[((2 * Reach) + 1) * ((2 * Reach) + 1)];
        int count = 0;
        for (int radius = 1; radius <= Reach && count < 2; radius++)
        {
            count = 0;
            for (int row = Math.Max(0, y - radius); row <= Math.Min(size.Y - 1, y + radius); row++)
            {
                for (int p =
                    (row * size.X) + Math.Max(0, x - radius); p <= (row * size.X) + Math.Min(size.X - 1, x + radius); p++)
                {
                    sound[count] = plane[p];
                    count += hits[p] ? 0 : 1;
                }
            }
        }

        return count > 0 ? Statistics.Median(sound[..count]) : plane[(y * size.X) + x];
    }

    [MethodImpl(Jit.Inline)]
    private static Vector256<float> Neighbours(Plane<float> plane, int p, int width) => Vector256.Create(
        plane[p - width - 1], plane[p - width], plane[p - width + 1], plane[p - 1],
        plane[p + 1], plane[p + width - 1], plane[p + width], plane[p + width + 1]);

    /// <summary>
    /// With n a sample's neighbours less their mean, and t the sample less that mean, the weights solve
    /// (Σ n·nᵀ + λ·I)·w = Σ n·t + λ·Smooth.
    /// </summary>
    /// <param name="scale">Turns samples into levels, so that no square overflows.</param>
    [MethodImpl(Jit.Hot)]
    private static float Predict(Plane<float> plane, Plane<bool> hits, Extent size, int x, int y, float scale)
    {
        if (x == 0 || y == 0 || x == size.X - 1 || y == size.Y - 1)
        {
            return plane[(y * size.X) + x];
        }

        Span<Vector256<float>> matrix = stackalloc Vector256<float>[8];
        Span<float> lanes = stackalloc float[8];
        (Vector256<float> wanted, Vector256<float> squares) = (default, default);
        matrix.Clear();
        for (int row = Math.Max(1, y - Reach); row <= Math.Min(size.Y - 2, y + Reach); row++)
        {
            for (int p = (row * size.X) + Math.Max(1, x - Reach); p <= (row * size.X) + Math.Min(size.X - 2, x + Reach); p++)
            {
                if (hits[p])
                {
                    continue;
                }

                Vector256<float> n = Neighbours(plane, p, size.X) * scale;
                float mean = Vector256.Sum(n) / 8;
                n -= Vector256.Create(mean);
                (wanted, squares) = (wanted + (n * ((plane[p] * scale) - mean)), squares + (n * n));
                n.CopyTo(lanes);
                for (int i = 0; i < 8; i++)
                {
                    matrix[i] += n * lanes[i];
                }
            }
        }

        float caution = (Caution * Vector256.Sum(squares) / 8) + 1e-3f;
        Vector256<float> weights = Solve(matrix, wanted + (Smooth * caution), caution), own =
            Neighbours(plane, (y * size.X) + x, size.X);
        float middle = Vector256.Sum(own / 8), value = middle + Vector256.Dot(weights, own - Vector256.Create(middle));

        // A sample may be a peak, but by no more than half the spread of its neighbours.
        own.CopyTo(lanes);
        (float least, float most) = (lanes[0], lanes[0]);
        foreach (float neighbour in lanes)
        {
            (least, most) = (Math.Min(least, neighbour), Math.Max(most, neighbour));
        }

        return Math.Clamp(value, least - ((most - least) / 2), most + ((most - least) / 2));
    }

    /// <summary>Gauss-Jordan elimination, which needs no pivots since the matrix is positive definite.</summary>
    [MethodImpl(Jit.Hot)]
    private static Vector256<float> Solve(Span<Vector256<float>> matrix, Vector256<float> right, float ridge)
    {
        Span<float> values = stackalloc float[8];
        right.CopyTo(values);
        for (int i = 0; i < 8; i++)
        {
            matrix[i] = matrix[i].WithElement(i, matrix[i][i] + ridge);
        }

        for (int i = 0; i < 8; i++)
        {
            float pivot = matrix[i][i];
            (matrix[i], values[i]) = (matrix[i] / pivot, values[i] / pivot);
            for (int other = 0; other < 8; other++)
            {
                float factor = other == i ? 0 : matrix[other][i];
                (matrix[other], values[other]) = (matrix[other] - (matrix[i] * factor), values[other] - (values[i] * factor));
            }
        }

        return Vector256.Create<float>(values);
    }
}
