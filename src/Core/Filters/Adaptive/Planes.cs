namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>Whole-image planes that hold something other than intensities: a filter's state, and its maps.</summary>
internal static class Planes
{
    /// <summary>Planes that <see cref="Block.Load"/> reads as they are, since one of their units is one level.</summary>
    public static Raster Allocate(Extent size, int channels = 1) => Raster.Allocate(size, channels, IntensityRange.Byte);

    public static Raster Filled(Extent size, float value)
    {
        Raster plane = Allocate(size);
        for (int z = 0; z < size.Z; z++)
        {
            Array.Fill(plane.Plane(0, z), value);
        }

        return plane;
    }

    /// <summary>Copies a tile of as many channels as the target has, from <paramref name="firstChannel"/> on.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Store(this Block block, Raster target, Tile tile, int firstChannel = 0)
    {
        for (int channel = 0; channel < target.Channels; channel++)
        {
            for (int z = 0; z < tile.Depth; z++)
            {
                for (int y = 0; y < tile.Height; y++)
                {
                    Span<float> row = block.Row(firstChannel + channel, 0, y, z, tile.Width);
                    row.CopyTo(target.Row(channel, tile.Y + y, tile.Z + z)[tile.X..]);
                }
            }
        }
    }

    /// <summary>
    /// One channel, multiplied in place, as a map that is black at 0 and white at <paramref name="white"/> or its peak.
    /// </summary>
    public static Raster AsMap(this Raster planes, int channel = 0, double factor = 1, double? white = null)
    {
        Raster map = planes.Select(0, planes.Depth, channel, 1);
        foreach (float[] plane in map.Planes)
        {
            Rows.Scale(plane, plane, (float)factor);
        }

        double high = white ?? Samples.FiniteSpan(map.Planes).High;
        return map.WithRange(new(0, high > 0 ? high : 1));
    }
}
