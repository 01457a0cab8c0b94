using System.Numerics;

namespace EdgeSmoothing.Filters.Guided;

/// <summary>
/// Streams a tile through both stages of the guided filter. A layer is a row of a picture or a slice of a volume. The fits lag
/// one radius behind the layer that is read, and the results two.
/// </summary>
internal sealed unsafe class GuidedWorker
{
    private readonly Raster _guide, _input, _output;
    private readonly LinearFit _fit;
    private readonly Extent _reach;
    private readonly SlidingBoxes _moments, _coefficients;
    private readonly FloatBuffer _row;
    private readonly CancellationToken _cancellation;

    /// <param name="radius">Along the image's columns, rows and slices.</param>
    public GuidedWorker(
        LinearFit fit, Raster guide, Raster input, Raster output, Extent tile, Extent radius, Scratch scratch, Work work)
    {
        (_fit, _guide, _input, _output, _cancellation) = (fit, guide, input, output, work.Cancellation);
        (_reach, Extent size) = (InLayers(radius, 0), InLayers(tile, 1));
        (int, int)[] each = [.. Enumerable.Range(0, fit.Coefficients).Select(i => (i, SlidingBoxes.Alone))];
        _moments = new(scratch, fit.Inputs, fit.Terms, size + _reach + _reach, _reach);
        _coefficients = new(scratch, fit.Coefficients, each, size, _reach);
        _row = scratch.Floats(_moments.Stride);
    }

    public void Process(Tile tile)
    {
        Extent size = InLayers(tile.Size, 1), fitted = size + _reach + _reach;
        int lag = 2 * _reach.Z;
        _moments.Begin(fitted.X, fitted.Y);
        _coefficients.Begin(size.X, size.Y);
        for (int layer = -lag; layer < size.Z + lag; layer++)
        {
            _cancellation.ThrowIfCancellationRequested();
            _moments.NextLayer();
            for (int row = 0; row < fitted.Y + (2 * _reach.Y); row++)
            {
                Read(Place(tile, row - (2 * _reach.Y), layer), _moments.Samples(0, row), fitted.X + (2 * _reach.X));
            }

            _moments.Slide();
            if (layer >= 0)
            {
                FitLayer(fitted);
            }

            for (int row = 0; layer >= lag && row < size.Y; row++)
            {
                double* inputs = _moments.Samples(lag, row + (2 * _reach.Y)) + (2 * _reach.X);
                Write(Place(tile, row, layer - lag), _coefficients.Means(row), inputs, size.X);
            }
        }
    }

    /// <summary>Columns, a layer's rows, and layers. A picture's layers have <paramref name="flat"/> for their rows.</summary>
    private Extent InLayers(Extent extent, int flat) => _input.IsVolume ? extent : new(extent.X, flat, extent.Y);

    private Extent Place(Tile tile, int row, int layer) =>
        _input.IsVolume ? new(tile.X, tile.Y + row, tile.Z + layer) : new(tile.X, tile.Y + layer, 0);

    private void FitLayer(Extent size)
    {
        _coefficients.NextLayer();
        for (int row = 0; row < size.Y; row++)
        {
            _fit.Fit(_moments.Means(row), _moments.Stride, _coefficients.Samples(0, row), _coefficients.Stride, size.X);
        }

        _coefficients.Slide();
    }

    [MethodImpl(Jit.Hot)]
    private void Read(Extent place, double* target, int length)
    {
        Span<float> row = _row.Span[..length];
        float* levels = _row.Address(0, Cpu.Pad(length));
        for (int i = 0; i < _fit.Inputs; i++, target += _moments.Stride)
        {
            (Raster source, int channel) = i < _fit.FirstChannel ? (_guide, i) : (_input, i - _fit.FirstChannel);
            Border.CopyRow(source.MirroredRow(channel, place.Y, place.Z), place.X - (2 * _reach.X), row);
            Levels.FromSamples(row, row, source.Range);
            for (nint x = 0; x < length; x += Vector<float>.Count)
            {
                Vector.Widen(Vector.Load(levels + x), out Vector<double> low, out Vector<double> high);
                low.Store(target + x);
                high.Store(target + x + Vector<double>.Count);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Write(Extent place, double* means, double* inputs, int width)
    {
        for (int channel = 0; channel < _input.Channels; channel++)
        {
            _fit.Apply(channel, means, _coefficients.Stride, inputs, _moments.Stride, _row.Address(0, Cpu.Pad(width)), width);
            Span<float> target = _output.Row(channel, place.Y, place.Z).Slice(place.X, width);
            Levels.AddChange(target, _input.Row(channel, place.Y, place.Z)[place.X..], _row.Span, _input.Range);
        }
    }
}
