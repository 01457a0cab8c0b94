namespace EdgeSmoothing.Filters;

/// <summary>Whole-image planes that hold something other than intensities: a filter's state, and its maps.</summary>
internal static class Planes
{
    /// <summary>Planes that <see cref="BlockTransfer.Load"/> reads as they are, since one of their units is one level.</summary>
    public static Raster Allocate(Extent size, int channels = 1) => Raster.Allocate(size, channels, IntensityRange.Byte);

    /// <summary>A copy of a picture in levels, for a filter to work on in place.</summary>
    public static Raster InLevels(Raster picture, Work work)
    {
        Raster levels = Allocate(picture.Size, picture.Channels);
        Scheduler.ForEachRow(work, picture.Size, (y, z) =>
        {
            for (int channel = 0; channel < picture.Channels; channel++)
            {
                Levels.FromSamples(levels.Row(channel, y, z), picture.Row(channel, y, z), picture.Range);
            }
        });
        return levels;
    }

    /// <summary>Turns such a copy back into the samples of its picture, in place.</summary>
    public static Raster InSamples(Raster levels, Raster picture, Work work)
    {
        Scheduler.ForEachRow(work, picture.Size, (y, z) =>
        {
            for (int channel = 0; picture.Range != levels.Range && channel < picture.Channels; channel++)
            {
                Span<float> row = levels.Row(channel, y, z);
                Levels.ToSamples(row, picture.Row(channel, y, z), row, picture.Range);
            }
        });
        return levels.WithRange(picture.Range);
    }

    public static Raster Filled(Extent size, float value)
    {
        Raster plane = Allocate(size);
        for (int z = 0; z < size.Z; z++)
        {
            plane.Plane(0, z).Span.Fill(value);
        }

        return plane;
    }

    /// <summary>
    /// One channel, multiplied in place, as a map that is black at 0 and white at <paramref name="white"/> or its peak.
    /// </summary>
    public static Raster AsMap(this Raster planes, int channel = 0, double factor = 1, double? white = null)
    {
        Raster map = planes.Select(0, planes.Depth, channel, 1);
        foreach (Plane<float> plane in map.Planes)
        {
            Rows.Scale(plane, plane, (float)factor);
        }

        double high = white ?? Samples.FiniteSpan(map.Planes).High;
        return map.WithRange(new(0, high > 0 ? high : 1));
    }
}
