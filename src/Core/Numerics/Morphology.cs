namespace EdgeSmoothing.Numerics;

/// <summary>Operations on masks that are laid out row by row.</summary>
internal static class Morphology
{
    /// <summary>Sets every place that has a set one within a square of this radius.</summary>
    [MethodImpl(Jit.Hot)]
    public static Plane<bool> Dilate(Plane<bool> mask, int width, int radius)
    {
        // Each pass counts the set places in a window that slides along: first within rows, then down all columns at once.
        (int height, Plane<bool> wide, Plane<bool> result) = (mask.Length / width, new(mask.Length), new(mask.Length));
        for (int start = 0; start < mask.Length; start += width)
        {
            for (int x = -radius, count = 0; x < width; x++)
            {
                count += (x + radius < width && mask[start + x + radius] ? 1 : 0) - (x > radius && mask[start + x - radius - 1]
                    ? 1
                    : 0);
                wide[start + Math.Max(0, x)] = count > 0;
            }
        }

        var counts = new int[width];
        for (int y = -radius; y < height; y++)
        {
            (int enters, int leaves, int row) = ((y + radius) * width, (y - radius - 1) * width, Math.Max(0, y) * width);
            for (int x = 0; x < width; x++)
            {
                counts[x] += (y + radius < height && wide[enters + x] ? 1 : 0) - (y > radius && wide[leaves + x] ? 1 : 0);
                result[row + x] = counts[x] > 0;
            }
        }

        return result;
    }

    /// <summary>Keeps the places that lie in some square of this radius that is set throughout.</summary>
    public static Plane<bool> Open(Plane<bool> mask, int width, int radius) =>
        Dilate(Not(Dilate(Not(mask), width, radius)), width, radius);

    public static Plane<bool> Not(Plane<bool> mask) => mask.Map(set => !set);
}
