namespace EdgeSmoothing.Noise;

/// <summary>
/// One number for each cell, and through them one for each pixel: bilinear between the centres of the cells of a slice, and
/// constant beyond the outermost.
/// </summary>
internal sealed class CellSurface(Extent cells, float[] values)
{
    public Extent Cells => cells;

    /// <summary>By slice, row and column.</summary>
    public float[] Values => values;

    public static CellSurface Constant(float value) => new(new(1, 1, 1), [value]);

    public CellSurface Select(Converter<float, float> change) => new(cells, Array.ConvertAll(values, change));

    /// <summary>Each cell's mean with its neighbours, by the taps (1, 2, 1) applied so many times along each axis.</summary>
    [MethodImpl(Jit.Hot)]
    public CellSurface Smoothed(Extent rounds)
    {
        float[] from = [.. values], to = new float[values.Length];
        foreach ((int times, int length, int stride) in (ReadOnlySpan<(int, int, int)>)
            [(rounds.X, cells.X, 1), (rounds.Y, cells.Y, cells.X), (rounds.Z, cells.Z, cells.X * cells.Y)])
        {
            for (int round = 0; round < times && length > 1; round++, (from, to) = (to, from))
            {
                for (int i = 0; i < from.Length; i++)
                {
                    int place = i / stride % length;
                    float before = from[place > 0 ? i - stride : i], after = from[place < length - 1 ? i + stride : i];
                    to[i] = (0.5f * from[i]) + (0.25f * before) + (0.25f * after);
                }
            }
        }

        return new(cells, from);
    }

    /// <summary>The surface at every pixel of an image, as one channel.</summary>
    public Raster ToRaster(Extent size, IntensityRange range, Work work)
    {
        var raster = Raster.Allocate(size, 1, range);
        Scheduler.ForEachRow(work, size,
        scratch =>
        {
            var rows = new SurfaceRows(this, size.X, scratch);
            return (y, z) => rows.Read(y, z).CopyTo(raster.Row(0, y, z));
        });
        return raster;
    }
}
