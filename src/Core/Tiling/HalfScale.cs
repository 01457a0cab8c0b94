using System.Numerics;

namespace EdgeSmoothing.Tiling;

/// <summary>
/// Moves between a raster and its half-size version, within each slice, for filters that work at several scales.
/// </summary>
internal static class HalfScale
{
    /// <summary>Room for the half-size version of so many of a raster's rows.</summary>
    public static Raster Allocate(Raster source, int rows) =>
        Raster.Allocate(new((source.Width + 1) / 2, (rows + 1) / 2, source.Depth), source.Channels, source.Range);

    /// <summary>The mean of every 2×2 square. An odd last row or column pairs with itself.</summary>
    public static Raster Reduce(Raster source, Work work) => Reduce(source, 0, Allocate(source, source.Height), work);

    /// <summary>The same from row <paramref name="top"/> on, for as many rows as <paramref name="half"/> holds.</summary>
    public static Raster Reduce(Raster source, int top, Raster half, Work work)
    {
        Scheduler.ForEachRow(work, half.Size, (y, z) =>
        {
            int above = top + (2 * y), below = Math.Min(above + 1, source.Height - 1);
            for (int channel = 0; channel < source.Channels; channel++)
            {
                ReduceRow(source.Row(channel, above, z), source.Row(channel, below, z), half.Row(channel, y, z));
            }
        });
        return half;
    }

    /// <summary>Adds the bilinear enlargement of (after − before) to a full-size raster that the caller still owns.</summary>
    public static void AddChange(Raster target, Raster before, Raster after, Work work) =>
        AddChange(target, .., 0, before, after, work);

    /// <summary>The same for some rows, where the half-size rasters were reduced from row <paramref name="top"/> on.</summary>
    public static void AddChange(Raster target, Range rows, int top, Raster before, Raster after, Work work)
    {
        (int first, int count) = rows.GetOffsetAndLength(target.Height);
        Scheduler.ForEachRow(work, target.Size with { Y = count }, scratch =>
        {
            FloatBuffer nearRow = scratch.Floats(before.Width), farRow = scratch.Floats(before.Width);
            return (row, z) =>
            {
                int y = first + row - top, near = y / 2, far = Border.Mirror(y % 2 == 0 ? near - 1 : near + 1, before.Height);
                for (int channel = 0; channel < target.Channels; channel++)
                {
                    Rows.AddScaled(nearRow.Span, after.Row(channel, near, z), before.Row(channel, near, z), -1);
                    Rows.AddScaled(farRow.Span, after.Row(channel, far, z), before.Row(channel, far, z), -1);
                    Rows.Mix(nearRow.Span, nearRow.Span, 0.75f, farRow.Span, 0.25f, farRow.Span, 0);
                    AddEnlargedRow(nearRow.Span, target.Row(channel, first + row, z));
                }
            };
        });
    }

    /// <summary>One row of means, from two rows that are twice as long.</summary>
    [MethodImpl(Jit.Hot)]
    public static void ReduceRow(ReadOnlySpan<float> upper, ReadOnlySpan<float> lower, Span<float> target)
    {
        int x = 0;
        for (; 2 * (x + Vector<float>.Count) <= upper.Length; x += Vector<float>.Count)
        {
            (QuarterSums(upper[(2 * x)..]) + QuarterSums(lower[(2 * x)..])).CopyTo(target[x..]);
        }

        for (; x < target.Length; x++)
        {
            int left = 2 * x, right = Math.Min(left + 1, upper.Length - 1);
            target[x] = (0.25f * upper[left]) + (0.25f * upper[right]) + ((0.25f * lower[left]) + (0.25f * lower[right]));
        }
    }

    /// <summary>A quarter of the sum of each pair. Seen as 64-bit numbers, the pairs narrow to either of their halves.</summary>
    [MethodImpl(Jit.Inline)]
    private static Vector<float> QuarterSums(ReadOnlySpan<float> row)
    {
        Vector<ulong> a = Vector.AsVectorUInt64(new Vector<float>(row));
        Vector<ulong> b = Vector.AsVectorUInt64(new Vector<float>(row[Vector<float>.Count..]));
        Vector<float> even = Vector.AsVectorSingle(Vector.Narrow(a, b));
        return (even * 0.25f) + (Vector.AsVectorSingle(Vector.Narrow(a >>> 32, b >>> 32)) * 0.25f);
    }

    [MethodImpl(Jit.Hot)]
    private static void AddEnlargedRow(ReadOnlySpan<float> half, Span<float> target)
    {
        target[0] += half[0];
        int i = 1;
        for (; i + Vector<float>.Count <= half.Length; i += Vector<float>.Count)
        {
            Vector<float> left = new(half[(i - 1)..]), right = new(half[i..]), quarter = (right - left) * 0.25f;
            Vector.Widen(Vector.AsVectorUInt32(left + quarter), out Vector<ulong> firstLow, out Vector<ulong> firstHigh);
            Vector.Widen(Vector.AsVectorUInt32(right - quarter), out Vector<ulong> secondLow, out Vector<ulong> secondHigh);
            Span<float> low = target[((2 * i) - 1)..], high = low[Vector<float>.Count..];
            (new Vector<float>(low) + Vector.AsVectorSingle(firstLow | (secondLow << 32))).CopyTo(low);
            (new Vector<float>(high) + Vector.AsVectorSingle(firstHigh | (secondHigh << 32))).CopyTo(high);
        }

        for (; i < half.Length; i++)
        {
            float left = half[i - 1], right = half[i], quarter = 0.25f * (right - left);
            target[(2 * i) - 1] += left + quarter;
            target[2 * i] += right - quarter;
        }

        if (target.Length % 2 == 0)
        {
            target[^1] += half[^1];
        }
    }
}
