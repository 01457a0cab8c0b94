namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>What brings each feature near zero, and then to a span of 1 over the image.</summary>
internal sealed record FeatureScale(float[] Centres, float[] Factors);

/// <summary>
/// The paper's features of a tile: I, |Ix|, |Iy|, |Ixx| and |Iyy|, where I is the channels' mean. In a colour image two
/// planes of chroma follow them.
/// </summary>
internal sealed class RegionFeatures(Scratch scratch, int channels, Extent size, int reach)
{
    /// <summary>Long rows, for one pass with next to no halo.</summary>
    private static readonly Extent TileLimit = new(512, 32, 1);

    public const int Count = 5;

    /// <summary>A feature that spans fewer levels than this is left at zero: its inverse would overflow.</summary>
    private const float SmallestSpan = 1e-30f;

    /// <summary>The tile's own channels, in levels.</summary>
    public Block Samples { get; } = new(scratch, channels, size, new(reach + 1, reach + 1, 0));

    /// <summary>One feature a channel, right as far as the reach beyond the tile.</summary>
    public Block Values { get; } = new(scratch, PlanesFor(channels), size, new(reach + 1, reach + 1, 0));

    /// <summary>Finds each feature's span. Derivatives count from zero, and the others from their lowest value.</summary>
    public static FeatureScale Measure(Raster input, Work work)
    {
        var grid = new TileGrid(input.Size, TileLimit);
        int count = PlanesFor(input.Channels);
        (float Low, float High)[][] spans = Scheduler.MapTiles<(float, float)[]>(work, grid, scratch =>
        {
            var features = new RegionFeatures(scratch, input.Channels, grid.TileSize, reach: 0);
            var packed = new float[grid.TileSize.Count];
            return tile =>
            {
                features.Load(input, tile);
                return [.. Enumerable.Range(0, count).Select(feature => features.SpanOf(feature, tile, packed))];
            };
        });

        IEnumerable<int> all = Enumerable.Range(0, count);
        float[] lows = [.. all.Select(i => i is > 0 and < Count ? 0 : spans.Min(tile => tile[i].Low))];
        float[] widths = [.. all.Select(i => spans.Max(tile => tile[i].High) - lows[i])];

        // Chroma shares the widest span of the three, or a faint tint would count as much as the strongest edge.
        float color = widths.Skip(Count).Append(widths[0]).Max();
        return new(
            [.. all.Select(i => lows[i] + (i is > 0 and < Count ? 0 : widths[i] / 2))],
            [.. all.Select(i => i < Count ? widths[i] : color).Select(width => width > SmallestSpan ? 1 / width : 0)]);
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
            // Opponent colours of samples over √3 make luma the channels' mean.
            Span<float> first = Values.Plane(Count), second = Values.Plane(Count + 1);
            Rows.Scale(grey, Samples.Plane(0), OpponentColor.RootThird);
            Rows.Scale(first, Samples.Plane(1), OpponentColor.RootThird);
            Rows.Scale(second, Samples.Plane(2), OpponentColor.RootThird);
            OpponentColor.FromRgb(grey, first, second, spare: Values.Plane(1));
        }

        for (int axis = 0; axis < 2; axis++)
        {
            int step = axis == 0 ? 1 : Values.RowStride;
            Rows.Map(Values.Plane(1 + axis), default(Slope), Values.Plane(0, -step), grey, Values.Plane(0, step));
            Rows.Map(Values.Plane(3 + axis), default(Bend), Values.Plane(0, -step), grey, Values.Plane(0, step));
        }
    }

    /// <summary>No distance depends on where a feature is centred, but small values lose less to rounding.</summary>
    public void Normalize(FeatureScale scale)
    {
        for (int feature = 0; feature < Values.Channels; feature++)
        {
            Rows.Scale(Values.Plane(feature), Values.Plane(feature), 1, -scale.Centres[feature]);
            Rows.Scale(Values.Plane(feature), Values.Plane(feature), scale.Factors[feature]);
        }
    }

    private static int PlanesFor(int channels) => channels == 1 ? Count : Count + 2;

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
