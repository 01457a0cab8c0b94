namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>What brings each feature to a span of 1 over the image, and intensity to a centre of 0.</summary>
internal sealed record FeatureScale(float[] Factors, float MiddleIntensity);

/// <summary>The features of a tile that depend on the image: I, |Ix|, |Iy|, |Ixx| and |Iyy|, where I is the channels' mean.</summary>
internal sealed class RegionFeatures(Scratch scratch, int channels, Extent size, int reach)
{
    public const int Count = 5;

    /// <summary>A feature that spans fewer levels than this is left at zero: its inverse would overflow.</summary>
    private const float SmallestSpan = 1e-30f;

    /// <summary>The tile's own channels, in levels.</summary>
    public Block Samples { get; } = new(scratch, channels, size, new(reach + 1, reach + 1, 0));

    /// <summary>One feature a channel, right as far as the reach beyond the tile.</summary>
    public Block Values { get; } = new(scratch, Count, size, new(reach + 1, reach + 1, 0));

    /// <summary>Finds each feature's span. Derivatives count from zero and intensity from its lowest value.</summary>
    public static FeatureScale Measure(Raster input, Work work)
    {
        var grid = new TileGrid(input.Size, new(512, 32, 1));
        var spans = new (float Low, float High)[grid.Count, Count];
        Scheduler.For(work, grid.Count, scratch =>
        {
            var features = new RegionFeatures(scratch, input.Channels, grid.TileSize, reach: 0);
            var packed = new float[grid.TileSize.Count];
            return index =>
            {
                features.Load(input, grid[index]);
                for (int feature = 0; feature < Count; feature++)
                {
                    spans[index, feature] = features.SpanOf(feature, grid[index], packed);
                }
            };
        });

        IEnumerable<int> tiles = Enumerable.Range(0, grid.Count);
        float darkest = tiles.Min(tile => spans[tile, 0].Low);
        float[] widths = [.. Enumerable.Range(0, Count).Select(i => tiles.Max(tile => spans[tile, i].High) - (i == 0 ? darkest : 0))];
        return new([.. widths.Select(width => width > SmallestSpan ? 1 / width : 0)], darkest + (widths[0] / 2));
    }

    public void Load(Raster input, Tile tile)
    {
        Samples.Load(input, tile);
        Span<float> grey = Values.Plane(0);
        if (channels == 1)
        {
            Samples.Plane(0).CopyTo(grey);
        }
        else
        {
            Rows.Mix(grey, Samples.Plane(0), 1f / 3, Samples.Plane(1), 1f / 3, Samples.Plane(2), 1f / 3);
        }

        for (int axis = 0; axis < 2; axis++)
        {
            int step = axis == 0 ? 1 : Values.RowStride;
            Rows.Map(Values.Plane(1 + axis), default(Slope), Values.Plane(0, -step), grey, Values.Plane(0, step));
            Rows.Map(Values.Plane(3 + axis), default(Bend), Values.Plane(0, -step), grey, Values.Plane(0, step));
        }
    }

    /// <summary>No distance depends on where intensity is centred, but small values lose less to rounding.</summary>
    public void Normalize(FeatureScale scale)
    {
        Rows.Scale(Values.Plane(0), Values.Plane(0), 1, -scale.MiddleIntensity);
        for (int feature = 0; feature < Count; feature++)
        {
            Rows.Scale(Values.Plane(feature), Values.Plane(feature), scale.Factors[feature]);
        }
    }

    private (float Low, float High) SpanOf(int feature, Tile tile, float[] packed)
    {
        for (int y = 0; y < tile.Height; y++)
        {
            Values.Row(feature, 0, y, 0, tile.Width).CopyTo(packed.AsSpan(y * tile.Width));
        }

        packed.AsSpan(tile.Width * tile.Height).Fill(packed[0]);
        return Imaging.Samples.FiniteSpan([packed]);
    }

    private readonly struct Slope : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => T.Abs(c - a);
    }

    private readonly struct Bend : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => T.Abs(b - a + (b - c));
    }
}
