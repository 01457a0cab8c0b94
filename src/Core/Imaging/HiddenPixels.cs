namespace EdgeSmoothing.Imaging;

/// <summary>
/// Keeps transparent, non-finite and no-data pixels out of every filter. Before filtering they take stand-in values mirrored
/// from the nearest real pixels, as if the image had a border there; afterwards they get their own values back.
/// </summary>
internal static class HiddenPixels
{
    /// <summary>The colour channels, finite everywhere, with <see cref="Raster.Hidden"/> set if any pixel was replaced.</summary>
    public static Raster Replace(Raster color, Raster? alpha, float? noData, Work work)
    {
        if (!color.Planes.Any(plane => !Samples.AllFinite(plane) || (noData is { } mark && plane.Span.Contains(mark)))
            && alpha?.Planes.Any(HasTransparentPixel) != true)
        {
            return color;
        }

        Plane<bool>[] hidden = [.. Enumerable.Range(0, color.Depth).Select(z => Find(color, alpha, noData ?? float.NaN, z))];
        Raster filled = color.AllocateLike();
        Plane<long>[] nearest = NearestRealPixels(color.Size, hidden, work.Cancellation);
        Scheduler.ForEachRow(work.Part(0), color.Size, (y, z) => FillRow(color, filled, hidden, nearest[z], y, z));
        return new Raster(color.Size, color.Channels, color.Range, [.. filled.Planes]) { Hidden = hidden };
    }

    /// <summary>Writes the original samples of the hidden pixels into a raster that the caller still owns.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Restore(Raster original, Plane<bool>[] hidden, Raster result)
    {
        for (int i = 0; i < original.Planes.Count; i++)
        {
            Plane<float> from = original.Planes[i], to = result.Planes[i];
            Plane<bool> mask = hidden[i / original.Channels];
            for (int p = 0; p < mask.Length; p++)
            {
                if (mask[p])
                {
                    to[p] = from[p];
                }
            }
        }
    }

    /// <summary>The same for the no-data pixels alone, after a step that took them for samples.</summary>
    public static void RestoreNoData(Raster original, double? noData, Raster result)
    {
        if (noData is { } mark)
        {
            Restore(original, [.. Enumerable.Range(0, original.Depth).Select(z => Find(original, null, (float)mark, z))], result);
        }
    }

    private static bool HasTransparentPixel(Plane<float> alpha) => Samples.FiniteSpan([alpha]).Low <= 0;

    /// <summary>A colour pixel has no data only if all its channels say so, since one alone may well be 0 or 255.</summary>
    [MethodImpl(Jit.Hot)]
    private static Plane<bool> Find(Raster color, Raster? alpha, float noData, int z)
    {
        var hidden = new Plane<bool>(color.Width * color.Height);
        Plane<float>? opacity = alpha?.Plane(0, z);
        (Plane<float> first, Plane<float> middle, Plane<float> last) =
            (color.Plane(0, z), color.Plane(color.Channels / 2, z), color.Plane(color.Channels - 1, z));
        for (int channel = 0; channel < color.Channels; channel++)
        {
            Plane<float> plane = color.Plane(channel, z);
            for (int p = 0; p < hidden.Length; p++)
            {
                hidden[p] |= !float.IsFinite(plane[p]) || opacity?[p] <= 0
                    || (first[p] == noData && middle[p] == noData && last[p] == noData);
            }
        }

        return hidden;
    }

    /// <summary>
    /// For each pixel, the flat index of a real pixel at the least city-block distance, or −1 if there is none.
    /// One sweep forwards and one backwards hand each pixel's best candidate on to its neighbours.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static Plane<long>[] NearestRealPixels(Extent size, Plane<bool>[] hidden, CancellationToken cancellation)
    {
        int area = size.X * size.Y;
        Plane<long>[] nearest = [.. hidden.Select(_ => new Plane<long>(area))];
        for (int step = 1; step >= -1; step -= 2)
        {
            for (int z = step > 0 ? 0 : size.Z - 1; (uint)z < (uint)size.Z; z += step)
            {
                for (int y = step > 0 ? 0 : size.Y - 1; (uint)y < (uint)size.Y; y += step)
                {
                    cancellation.ThrowIfCancellationRequested();
                    for (int x = step > 0 ? 0 : size.X - 1; (uint)x < (uint)size.X; x += step)
                    {
                        int p = (y * size.X) + x;
                        if (!hidden[z][p])
                        {
                            nearest[z][p] = ((long)z * area) + p;
                            continue;
                        }

                        var search = new NearestSearch(size, new(x, y, z));
                        search.Consider(step > 0 ? -1 : nearest[z][p]);
                        search.Consider((uint)(x - step) < (uint)size.X ? nearest[z][p - step] : -1);
                        search.Consider((uint)(y - step) < (uint)size.Y ? nearest[z][p - (step * size.X)] : -1);
                        search.Consider((uint)(z - step) < (uint)size.Z ? nearest[z - step][p] : -1);
                        nearest[z][p] = search.Best;
                    }
                }
            }
        }

        return nearest;
    }

    [MethodImpl(Jit.Hot)]
    private static void FillRow(Raster color, Raster filled, Plane<bool>[] hidden, Plane<long> nearest, int y, int z)
    {
        Extent size = color.Size;
        for (int channel = 0; channel < color.Channels; channel++)
        {
            color.Row(channel, y, z).CopyTo(filled.Row(channel, y, z));
        }

        for (int x = 0, p = y * size.X; x < size.X; x++, p++)
        {
            if (!hidden[z][p])
            {
                continue;
            }

            // Mirroring, unlike repeating the nearest pixel, keeps the noise beyond the edge as random as before it.
            Extent edge = Position(Math.Max(nearest[p], 0), size);
            Extent mirror = new(
                Border.Mirror((2 * edge.X) - x, size.X), Border.Mirror((2 * edge.Y) - y, size.Y),
                    Border.Mirror((2 * edge.Z) - z, size.Z));
            Extent from = hidden[mirror.Z][(mirror.Y * size.X) + mirror.X] ? edge : mirror;
            for (int channel = 0; channel < color.Channels; channel++)
            {
                filled.Plane(channel, z)[p] =
                    nearest[p] < 0 ? (float)color.Range.Low : color.Row(channel, from.Y, from.Z)[from.X];
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static Extent Position(long index, Extent size)
    {
        (long row, long x) = Math.DivRem(index, size.X);
        (long z, long y) = Math.DivRem(row, size.Y);
        return new((int)x, (int)y, (int)z);
    }

    private struct NearestSearch(Extent size, Extent from)
    {
        private int _distance = int.MaxValue;

        public long Best { get; private set; } = -1;

        [MethodImpl(Jit.Inline)]
        public void Consider(long candidate)
        {
            if (candidate < 0 || candidate == Best)
            {
                return;
            }

            Extent at = Position(candidate, size);
            int distance = Math.Abs(at.X - from.X) + Math.Abs(at.Y - from.Y) + Math.Abs(at.Z - from.Z);
            if (distance < _distance)
            {
                (_distance, Best) = (distance, candidate);
            }
        }
    }
}
