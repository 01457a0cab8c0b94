using System.Numerics;

namespace EdgeSmoothing.Noise;

/// <summary>One thread's way to read a <see cref="CellSurface"/> pixel row by pixel row.</summary>
/// <param name="width">The most pixels in a row.</param>
/// <param name="halvings">How often the image was halved since the surface was made.</param>
internal sealed class SurfaceRows(CellSurface surface, int width, Scratch scratch, int halvings = 0)
{
    /// <summary>By halvings: how far each pixel between two cells' centres lies towards the second.</summary>
    private static readonly float[][] Shares = [SharesOf(0), SharesOf(1), SharesOf(2), SharesOf(3), SharesOf(4)];

    private readonly float _cellsPerPixel = 1f / (NoiseMap.CellSize >> halvings);
    private readonly float[] _shares = Shares[halvings];
    private readonly FloatBuffer _upper = scratch.Floats(width), _step = scratch.Floats(width), _row = scratch.Floats(width);

    /// <summary>The row of cells that is spread over pixels in <see cref="_upper"/>, and its first pixel.</summary>
    private (int Left, int Y, int Z)? _held;

    /// <summary>
    /// Applies a formula of a sample and two surfaces to every sample of a raster. The target may be the source, if the caller
    /// still owns it.
    /// </summary>
    public static void Apply<TFormula>(
        Raster source, Raster target, Func<int, (TFormula Formula, CellSurface First, CellSurface Second)> forChannel, Work work)
        where TFormula : struct, IFormula
    {
        (TFormula Formula, CellSurface First, CellSurface Second)[] channels =
            [.. Enumerable.Range(0, source.Channels).Select(forChannel)];
        Scheduler.ForEachRow(work, source.Size,
        scratch =>
        {
            SurfaceRows[] first = [.. channels.Select(channel => new SurfaceRows(channel.First, source.Width, scratch))];
            SurfaceRows[] second = [.. channels.Select(channel => new SurfaceRows(channel.Second, source.Width, scratch))];
            return [MethodImpl(Jit.Hot)] (y, z) =>
            {
                for (int c = 0; c < channels.Length; c++)
                {
                    ReadOnlySpan<float> a = first[c].Read(y, z);
                    ReadOnlySpan<float> b = channels[c].Second == channels[c].First ? a : second[c].Read(y, z);
                    Rows.Map(target.Row(c, y, z), channels[c].Formula, source.Row(c, y, z), a, b);
                }
            };
        });
    }

    /// <summary>A row from column 0 on, valid until the next call.</summary>
    [MethodImpl(Jit.Inline)]
    public Span<float> Read(int y, int z)
    {
        Read(0, y, z, _row.Span);
        return _row.Span;
    }

    /// <summary>Fills a channel of a block for a tile and the block's halo.</summary>
    [MethodImpl(Jit.Hot)]
    public void Fill(Block block, int channel, Tile tile)
    {
        Extent halo = block.Halo;
        for (int z = -halo.Z; z < tile.Depth + halo.Z; z++)
        {
            for (int y = -halo.Y; y < tile.Height + halo.Y; y++)
            {
                Read(tile.X - halo.X, tile.Y + y, tile.Z + z, block.Row(channel, -halo.X, y, z, tile.Width + (2 * halo.X)));
            }
        }
    }

    private static float[] SharesOf(int halvings)
    {
        var shares = new float[NoiseMap.CellSize >> halvings];
        for (int i = 0; i < shares.Length; i++)
        {
            shares[i] = (i + 0.5f) / shares.Length;
        }

        return shares;
    }

    [MethodImpl(Jit.Hot)]
    private void Read(int left, int y, int z, Span<float> target)
    {
        Extent cells = surface.Cells;
        (int above, float down) = Locate(y, cells.Y);
        z = Math.Clamp(z, 0, cells.Z - 1);
        if (_held != (left, above, z))
        {
            _held = (left, above, z);
            Spread(left, (z * cells.Y) + above, _upper.Span);
            Spread(left, (z * cells.Y) + Math.Min(above + 1, cells.Y - 1), _step.Span);
            Rows.AddScaled(_step.Span, _step.Span, _upper.Span, -1);
        }

        Rows.AddScaled(target, _upper.Span, _step.Span, down);
    }

    [MethodImpl(Jit.Hot)]
    private void Spread(int left, int row, Span<float> target)
    {
        ReadOnlySpan<float> values = surface.Values.AsSpan(row * surface.Cells.X, surface.Cells.X);
        int side = NoiseMap.CellSize >> halvings;
        for (int x = 0, end; x < target.Length; x = end)
        {
            // From one cell's centre to the next the value is a straight line.
            int since = (left + x - (side / 2)) & (side - 1), cell = (left + x - (side / 2) - since) / side;
            float from = values[Math.Clamp(cell, 0, values.Length - 1)];
            float rise = values[Math.Clamp(cell + 1, 0, values.Length - 1)] - from;
            end = Math.Min(target.Length, x + side - since);
            ReadOnlySpan<float> shares = _shares.AsSpan(since, end - x);
            Span<float> stretch = target[x..end];
            int i = 0;
            for (; i + Vector<float>.Count <= stretch.Length; i += Vector<float>.Count)
            {
                (new Vector<float>(from) + (new Vector<float>(shares[i..]) * rise)).CopyTo(stretch[i..]);
            }

            for (; i < stretch.Length; i++)
            {
                stretch[i] = from + (shares[i] * rise);
            }
        }
    }

    /// <summary>The last cell whose centre is not beyond a pixel, and how far the pixel lies towards the next.</summary>
    [MethodImpl(Jit.Inline)]
    private (int Cell, float Share) Locate(int pixel, int cells)
    {
        float place = ((pixel + 0.5f) * _cellsPerPixel) - 0.5f;
        return place <= 0 ? (0, 0) : place >= cells - 1 ? (cells - 1, 0) : ((int)place, place - (int)place);
    }
}
