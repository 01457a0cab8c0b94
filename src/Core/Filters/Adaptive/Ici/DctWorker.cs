namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>Takes one tile at a time through one of the three ways to place DCT windows.</summary>
internal sealed class DctWorker(
    Raster input, Raster output, NoiseUnits units, WindowDct[] transforms, Extent largest, Scratch scratch,
    CancellationToken cancellation)
{
    private readonly DctScratch _blocks = new(scratch, input.Channels, largest, transforms[^1].Size);
    private readonly IciRule _rule = new(scratch, transforms.Length, input.Channels, units, largest);
    private readonly Block _result = IciRule.NewEstimate(scratch, input.Channels, largest);
    private readonly Block _spare = new(scratch, 1, largest, default);

    public void FilterInFixedWindows(Tile tile)
    {
        units.Load(_blocks.Samples, input, tile, _blocks.Votes);
        EstimateEverywhere(transforms[0], tile, _result);
        units.StoreChange(_result, input, output, tile, _spare);
    }

    /// <summary>Every quadrant that a pixel chose is filtered as a whole, and contributes to all the pixels in it.</summary>
    public void FilterInQuadrants(Tile tile, SizeMaps sizes)
    {
        units.Load(_blocks.Samples, input, tile, _blocks.Votes);
        _blocks.Sums.Clear();
        foreach (WindowDct transform in transforms)
        {
            CountVotes(sizes, transform.Size, tile);
            transform.Accumulate(_blocks, tile, cancellation);
        }

        Average(tile.Size, _result);
        units.StoreChange(_result, input, output, tile, _spare);
    }

    /// <summary>The ICI rule on the estimates of each size, whose variance is the share of coefficients kept.</summary>
    public void FilterByIci(Tile tile, double threshold, SizeMaps? sizes)
    {
        Tile region = IciRule.RegionOf(tile, input.Size);
        units.Load(_blocks.Samples, input, region, _blocks.Votes);
        foreach ((WindowDct transform, Block estimate) in transforms.Zip(_rule.Estimates))
        {
            EstimateEverywhere(transform, region, estimate);
        }

        _rule.Intersect();
        _rule.Choose(threshold, region.Size);
        sizes?.Store(0, _rule.Chosen, region, tile);
        _rule.AverageUpToChosen(_result);
        units.StoreChange(_result, input, output, tile, _spare, new(tile.X - region.X, tile.Y - region.Y, 0));
    }

    private void EstimateEverywhere(WindowDct transform, Tile region, Block estimate)
    {
        _blocks.Votes.Plane(0).Fill(1);
        _blocks.Sums.Clear();
        transform.Accumulate(_blocks, region, cancellation);
        Average(region.Size, estimate);
    }

    [MethodImpl(Jit.Hot)]
    private void Average(Extent size, Block estimate)
    {
        int width = Cpu.Pad(size.X), channels = input.Channels;
        for (int y = 0; y < size.Y; y++)
        {
            Span<float> weights = _blocks.Sums.Row(channels + 1, 0, y, 0, width);
            for (int plane = 0; plane <= channels; plane++)
            {
                Span<float> sums = _blocks.Sums.Row(plane, 0, y, 0, width);
                Rows.Map(estimate.Row(plane, 0, y, 0, width), default(WeightedMean), sums, weights);
            }
        }

        Rows.Sqrt(estimate.Plane(IciRule.DeviationPlane(estimate)), estimate.Plane(channels));
    }

    /// <summary>Counts, at each window's upper left pixel, how many of its four corner pixels chose it as a quadrant.</summary>
    [MethodImpl(Jit.Hot)]
    private void CountVotes(SizeMaps sizes, int side, Tile tile)
    {
        _blocks.Votes.Clear();
        for (int quadrant = 0; quadrant < LpaWindows.Quadrants.Length; quadrant++)
        {
            (int right, int down) = LpaWindows.Quadrants[quadrant];
            int cornerX = tile.X + (right > 0 ? 0 : side - 1), cornerY = tile.Y + (down > 0 ? 0 : side - 1);
            int from = Math.Max(1 - side, -cornerX), to = Math.Min(tile.Width, input.Width - cornerX);
            for (int y = Math.Max(1 - side, -cornerY); y < Math.Min(tile.Height, input.Height - cornerY); y++)
            {
                Span<byte> chosen = sizes.Row(quadrant, cornerY + y)[(cornerX + from)..];
                AddMatches(_blocks.Votes.Row(0, from, y, 0, to - from), chosen, (byte)side);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void AddMatches(Span<float> votes, ReadOnlySpan<byte> chosen, byte side)
    {
        // A table, because the sizes are too irregular for a branch.
        ReadOnlySpan<float> matches = [0, 1];
        for (int x = 0; x < votes.Length; x++)
        {
            votes[x] += matches[chosen[x] == side ? 1 : 0];
        }
    }

    /// <summary>A pixel that sparse windows happen to miss stays as it is.</summary>
    private readonly struct WeightedMean : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sum, T weight, T unused)
            where T : struct, IVector<T> => T.IfLess(T.Of(0), weight, sum / weight, T.Of(0));
    }
}
