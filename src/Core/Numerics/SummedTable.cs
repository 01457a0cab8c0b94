using System.Numerics;

namespace EdgeSmoothing.Numerics;

/// <summary>
/// Planes of running sums along every axis of a tile and its halo, from which any box's sum takes the same few steps.
/// They are doubles, because a box is a small difference of large sums. Coordinates are those of a <see cref="Block"/>.
/// </summary>
internal sealed unsafe class SummedTable
{
    private readonly FloatBuffer _buffer;
    private readonly Extent _halo;
    private readonly int _planes;
    private readonly int _rowStride;
    private readonly int _sliceStride;
    private readonly int _planeStride;

    // Each axis begins with a layer of zeros, the sums over nothing. A flat tile needs none across slices.
    private readonly int _firstSlice;

    public SummedTable(Scratch scratch, int planes, Extent size, Extent halo)
    {
        (_planes, _halo) = (planes, halo);
        _firstSlice = size.Z + halo.Z > 1 ? 1 : 0;
        _rowStride = Cpu.Pad(Cpu.Pad(size.X) + (2 * halo.X) + 1);
        _sliceStride = _rowStride * (size.Y + (2 * halo.Y) + 1);
        _planeStride = _sliceStride * (size.Z + (2 * halo.Z) + _firstSlice);
        _buffer = scratch.Floats(2L * planes * _planeStride);
    }

    /// <summary>Sums one channel, or its product with another, into a plane.</summary>
    [MethodImpl(Jit.Hot)]
    public void Build(int plane, Block block, Extent size, int channel, int? times = null)
    {
        int length = size.X + (2 * _halo.X);
        for (int z = -_halo.Z; z < size.Z + _halo.Z; z++)
        {
            for (int y = -_halo.Y; y < size.Y + _halo.Y; y++)
            {
                Span<float> values = block.Row(channel, -_halo.X, y, z, length);
                Span<float> factors = times is { } other ? block.Row(other, -_halo.X, y, z, length) : [];
                double* row = Address(-_halo.X, y, z, length) + (plane * _planeStride), above = row - _rowStride;
                double sum = 0;
                for (int x = 0; x < values.Length; x++)
                {
                    sum += factors.IsEmpty ? values[x] : (double)values[x] * factors[x];
                    row[x] = sum + above[x];
                }
            }

            AddPreviousSlice(plane, z);
        }
    }

    /// <summary>Sums a channel's first four powers into four planes. Four sums at once hide the latency of each.</summary>
    [MethodImpl(Jit.Hot)]
    public void BuildPowers(int firstPlane, Block block, Extent size, int channel)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstPlane + 4, _planes);
        int length = size.X + (2 * _halo.X);
        nint stride = _planeStride, up = -_rowStride;
        for (int z = -_halo.Z; z < size.Z + _halo.Z; z++)
        {
            for (int y = -_halo.Y; y < size.Y + _halo.Y; y++)
            {
                double* a = Address(-_halo.X, y, z, length) + (firstPlane * stride);
                double* b = a + stride, c = b + stride, d = c + stride;
                double first = 0, second = 0, third = 0, fourth = 0;
                Span<float> values = block.Row(channel, -_halo.X, y, z, length);
                for (int x = 0; x < values.Length; x++)
                {
                    // Each entry is the sum along its row so far, plus the entry above it.
                    double value = values[x], square = value * value;
                    first += value;
                    second += square;
                    third += square * value;
                    fourth += square * square;
                    a[x] = first + a[x + up];
                    b[x] = second + b[x + up];
                    c[x] = third + c[x + up];
                    d[x] = fourth + d[x + up];
                }
            }

            for (int power = 0; power < 4; power++)
            {
                AddPreviousSlice(firstPlane + power, z);
            }
        }
    }

    /// <summary>The boxes that reach <paramref name="back"/> and <paramref name="ahead"/> from each pixel of a row.</summary>
    [MethodImpl(Jit.Inline)]
    public BoxSums Boxes(int y, int z, int width, Extent back, Extent ahead)
    {
        int across = back.X + ahead.X + 1, down = (back.Y + ahead.Y + 1) * _rowStride;
        int deep = _firstSlice * (back.Z + ahead.Z + 1) * _sliceStride;
        double* corner = Address(-back.X - 1, y - back.Y - 1, z + ahead.Z, across + down + width);
        _ = Address(-back.X - 1, y - back.Y - 1, z - back.Z - _firstSlice, 1);
        return new(corner, across, down, deep, _planeStride);
    }

    [MethodImpl(Jit.Hot)]
    private void AddPreviousSlice(int plane, int z)
    {
        double* slice = Address(-_halo.X - 1, -_halo.Y - 1, z, _sliceStride) + (plane * _planeStride);
        for (nint i = 0; i < _firstSlice * _sliceStride; i += Vector<double>.Count)
        {
            (Vector.Load(slice + i) + Vector.Load(slice + i - _sliceStride)).Store(slice + i);
        }
    }

    /// <summary>An address in plane 0, checked for <paramref name="length"/> sums in every plane.</summary>
    [MethodImpl(Jit.Inline)]
    private double* Address(int x, int y, int z, int length)
    {
        int offset = ((z + _halo.Z + _firstSlice) * _sliceStride) + ((y + _halo.Y + 1) * _rowStride) + x + _halo.X + 1;
        return (double*)_buffer.Address(2 * offset, 2 * (((_planes - 1) * _planeStride) + length));
    }
}
