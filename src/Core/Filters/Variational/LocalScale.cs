namespace EdgeSmoothing.Filters.Variational;

/// <summary>
/// Raises the contrast that an edge needs in busy surroundings. With g the gradient's length, G half the sum of the squared
/// differences to the four neighbours, and L the squared threshold of the plain model:
/// <code>
/// S   = 1.4826·median |g − median(g)|   over 9×9 pixels
/// phi = (G + L) / (G + L + (2·S)²)
/// </code>
/// </summary>
internal sealed unsafe class LocalScale
{
    private const int Radius = 4;
    private const float DeviationsPerMad = 1.4826f;

    private static CompiledNetwork? s_deviation;

    private readonly Block _length;
    private readonly Block _activity;
    private readonly Block _spread;
    private readonly CompiledNetwork _network;
    private readonly FloatBuffer _spill;
    private readonly float _squaredThreshold;

    public LocalScale(Scratch scratch, double squaredThreshold)
    {
        Block NewBlock() => new(scratch, 1, ContextFeedback.TileSize, ContextFeedback.Halo);
        (_length, _activity, _spread) = (NewBlock(), NewBlock(), NewBlock());
        _network = LazyInitializer.EnsureInitialized(ref s_deviation, () => MedianDeviation(_length));
        _spill = scratch.Floats(_network.SpillFloats);
        _squaredThreshold = (float)squaredThreshold;
    }

    /// <summary>Multiplies <paramref name="confidence"/> by the measure.</summary>
    public void Measure(Block u, Tile region, Block confidence)
    {
        Span<float> length = _length.Plane(0), activity = _activity.Plane(0);
        length.Clear();
        activity.Fill(_squaredThreshold);
        for (int channel = 0; channel < u.Channels; channel++)
        {
            foreach (int step in (ReadOnlySpan<int>)[1, u.RowStride])
            {
                Span<float> before = u.Plane(channel, -step), centre = u.Plane(channel), after = u.Plane(channel, step);
                Rows.Map(length, new AddSquaredDifference(0.25f / u.Channels), length, after, before);
                Rows.Map(activity, new AddSquaredDifference(0.5f / u.Channels), activity, after, centre);
                Rows.Map(activity, new AddSquaredDifference(0.5f / u.Channels), activity, before, centre);
            }
        }

        Rows.Sqrt(length, length);
        region = region.InWholeVectors();
        float* source = _length.Corner(region, new(Radius, Radius, 0)), target = _spread.Corner(region);
        for (int y = 0; y < region.Height; y++)
        {
            _network.Run(source + (y * _length.RowStride), target + (y * _spread.RowStride), region.Width, _spill);
        }

        Rows.Map(confidence.Plane(0), default(Confidence), confidence.Plane(0), activity, _spread.Plane(0));
    }

    /// <summary>
    /// The samples nearest to the median are neighbours in sorted order. So the median deviation is the least reach of any
    /// run of half the samples, and one sort gives both medians.
    /// </summary>
    private static CompiledNetwork MedianDeviation(Block shape)
    {
        var network = new SortingNetwork();
        int[] sorted = network.Sort([.. Extent.Radius(Radius, volume: false).Offsets().Select(shape.Distance)]);
        int half = sorted.Length / 2, median = sorted[half];
        network.Store(0, Enumerable.Range(0, half + 1)
            .Select(i => network.Max(network.Subtract(median, sorted[i]), network.Subtract(sorted[i + half], median)))
            .Aggregate(network.Min));
        return network.Compile();
    }

    /// <summary>sum + factor·(x − y)².</summary>
    private readonly struct AddSquaredDifference(float factor) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sum, T x, T y)
            where T : struct, IVector<T> => T.MultiplyAdd((x - y) * (x - y), T.Of(factor), sum);
    }

    /// <summary>phi·(G + L) / (G + L + (2·S)²).</summary>
    private readonly struct Confidence : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T phi, T activity, T spread)
            where T : struct, IVector<T> =>
                phi * (activity / T.MultiplyAdd(spread * spread, T.Of(4 * DeviationsPerMad * DeviationsPerMad), activity));
    }
}
