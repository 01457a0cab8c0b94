namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>Walks one tile at a time through the scales, and keeps only the best so far.</summary>
internal sealed class ScaleSelection
{
    /// <summary>The squared residual is averaged this far around a pixel. One pixel's own is mostly noise.</summary>
    private const int Neighbourhood = 2;

    private static readonly float[] Ones = [.. Enumerable.Repeat(1f, (2 * Neighbourhood) + 1)];

    private readonly Raster _input;
    private readonly Raster _output;
    private readonly Raster? _map;
    private readonly NoiseUnits _units;
    private readonly (float Sigma, GaussianKernel Kernel)[] _scales;
    private readonly float _penalty;
    private readonly CancellationToken _cancellation;
    private readonly GaussianBlur _blur;
    private readonly Block _wide;
    private readonly Block _wideSpare;

    // These have one shape. After its channels, _best holds the scale and the description length.
    private readonly Block _samples;
    private readonly Block _residuals;
    private readonly Block _energy;
    private readonly Block _best;

    /// <param name="penalty">Lambda, in noise units.</param>
    public ScaleSelection(
        Raster input, Raster output, Raster? map, NoiseUnits units, double[] scales, float penalty, Extent tileSize,
        Scratch scratch, CancellationToken cancellation)
    {
        (_input, _output, _map, _units, _penalty, _cancellation) = (input, output, map, units, penalty, cancellation);
        _scales = [.. scales.Select(sigma => ((float)sigma, new GaussianKernel(sigma)))];
        Extent rim = Extent.Radius(Neighbourhood, input.IsVolume);
        Extent halo = rim + Extent.Radius(_scales[^1].Kernel.Radius, input.IsVolume);
        _blur = new GaussianBlur(scratch, tileSize, halo);
        _wide = new Block(scratch, input.Channels, tileSize, halo);
        _wideSpare = new Block(scratch, 1, tileSize, halo);
        _samples = new Block(scratch, input.Channels, tileSize, rim);
        _residuals = new Block(scratch, input.Channels, tileSize, rim);
        _energy = new Block(scratch, 2, tileSize, rim);
        _best = new Block(scratch, input.Channels + 2, tileSize, rim);
    }

    [MethodImpl(Jit.Hot)]
    public void Process(Tile tile)
    {
        int channels = _input.Channels;
        _units.Load(_wide, _input, tile, _wideSpare);
        _units.Load(_samples, _input, tile, _energy);
        _residuals.Clear();
        _best.Clear();
        Span<float> scale = _best.Plane(channels), shortest = _best.Plane(channels + 1);
        shortest.Fill(float.MaxValue);
        foreach ((float sigma, GaussianKernel kernel) in _scales)
        {
            Span<float> length = LocalResidual(kernel, tile);
            float perPixel = _units.Pooling / MathF.Pow(Ones.Length, _input.IsVolume ? 3 : 2);
            Rows.Scale(length, length, perPixel, _penalty / (sigma * sigma));
            Rows.Map(shortest, default(Smaller), length, shortest);

            // The length's excess over the shortest is 0 just where this scale wins.
            Rows.AddScaled(length, length, shortest, -1);
            Rows.Map(scale, new TakeConstant(sigma), length, scale);
            for (int channel = 0; channel < channels; channel++)
            {
                Rows.Map(_best.Plane(channel), default(Take), length, _best.Plane(channel), _residuals.Plane(channel));
            }
        }

        if (_map is not null)
        {
            _best.Store(_map, tile, channels);
        }

        _units.StoreChange(_best, _input, _output, tile, _energy);
    }

    /// <summary>Leaves blur − sample in the residuals, and returns the sum of their squares around each pixel.</summary>
    [MethodImpl(Jit.Hot)]
    private Span<float> LocalResidual(GaussianKernel kernel, Tile tile)
    {
        Extent rim = _samples.Halo;
        _energy.Clear();
        for (int channel = 0; channel < _input.Channels; channel++)
        {
            _cancellation.ThrowIfCancellationRequested();
            Span<float> residuals = _residuals.Plane(channel);
            _blur.Apply(kernel, _wide, channel, _residuals, channel, tile.AtOrigin().Grow(rim));
            Rows.AddScaled(residuals, residuals, _samples.Plane(channel), -1);
            Rows.Map(_energy.Plane(0), default(AddSquare), _energy.Plane(0), residuals);
        }

        // Each pass runs over the plane as one line, from the first sample that has all its neighbours.
        int from = 0, skipped = 0;
        ReadOnlySpan<int> strides = [_energy.SliceStride, _energy.RowStride, 1];
        foreach (int stride in strides[(_input.IsVolume ? 0 : 1)..])
        {
            skipped += Cpu.Pad(Neighbourhood * stride);
            Span<float> source = _energy.Plane(from)[(skipped - (Neighbourhood * stride))..];
            Taps.Apply(_energy.Plane(1 - from)[skipped..^skipped], source, stride, Ones);
            from = 1 - from;
        }

        return _energy.Plane(from);
    }

    private readonly struct AddSquare : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sum, T value, T unused)
            where T : struct, IVector<T> => T.MultiplyAdd(value, value, sum);
    }

    private readonly struct Smaller : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T unused)
            where T : struct, IVector<T> => T.IfLess(a, b, a, b);
    }

    private readonly struct Take : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T excess, T old, T value)
            where T : struct, IVector<T> => T.IfLess(T.Of(0), excess, old, value);
    }

    private readonly struct TakeConstant(float value) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T excess, T old, T unused)
            where T : struct, IVector<T> => T.IfLess(T.Of(0), excess, old, T.Of(value));
    }
}
