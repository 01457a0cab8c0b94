namespace EdgeSmoothing.Noise;

/// <summary>A few numbers for each cell of a picture or volume, cell after cell. They begin as 0.</summary>
internal sealed class CellTable
{
    private readonly Plane<float>[] _rows;

    public CellTable(Extent cells, int length)
    {
        (Cells, Length) = (cells, length);
        _rows = new Plane<float>[checked(cells.Y * cells.Z)];
        for (int i = 0; i < _rows.Length; i++)
        {
            _rows[i] = new(cells.X * length);
        }
    }

    /// <summary>How many cells there are along each axis.</summary>
    public Extent Cells { get; }

    public int Count => _rows.Length * Cells.X;

    /// <summary>The numbers of one cell.</summary>
    public int Length { get; }

    /// <summary>A cell by its index: by slice, row and column.</summary>
    public Span<float> this[int index]
    {
        [MethodImpl(Jit.Inline)]
        get => _rows[index / Cells.X].Span.Slice(index % Cells.X * Length, Length);
    }

    public Span<float> this[int x, int y, int z]
    {
        [MethodImpl(Jit.Inline)]
        get => Row(y, z).Slice(x * Length, Length);
    }

    [MethodImpl(Jit.Inline)]
    public Span<float> Row(int y, int z) => _rows[(z * Cells.Y) + y];

    /// <summary>One of the numbers, of every cell.</summary>
    [MethodImpl(Jit.Hot)]
    public float[] Column(int place)
    {
        var values = new float[Count];
        int next = 0;
        foreach (Span<float> row in _rows)
        {
            for (int i = place; i < row.Length; i += Length)
            {
                values[next++] = row[i];
            }
        }

        return values;
    }

    /// <summary>
    /// Writes one row of cells, each the sum of its neighbours along columns and slices, weighted by the taps. The taps are
    /// for distances 0, 1, …, and cells beyond the border count as 0.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void SumAcrossRows(int y, int z, ReadOnlySpan<float> rowTaps, ReadOnlySpan<float> sliceTaps, Span<float> target)
    {
        target.Clear();
        for (int k = Math.Max(0, z - sliceTaps.Length + 1); k < Math.Min(Cells.Z, z + sliceTaps.Length); k++)
        {
            for (int j = Math.Max(0, y - rowTaps.Length + 1); j < Math.Min(Cells.Y, y + rowTaps.Length); j++)
            {
                Rows.AddScaled(target, target, Row(j, k), rowTaps[Math.Abs(j - y)] * sliceTaps[Math.Abs(k - z)]);
            }
        }
    }

    /// <summary>The same along a row of cells, which must not be the target.</summary>
    [MethodImpl(Jit.Hot)]
    public void SumAlongRow(ReadOnlySpan<float> row, ReadOnlySpan<float> taps, Span<float> target)
    {
        Rows.Scale(target, row, taps[0]);
        for (int distance = 1; distance < Math.Min(taps.Length, Cells.X); distance++)
        {
            int shift = distance * Length;
            Rows.AddScaled(target[shift..], target[shift..], row, taps[distance]);
            Rows.AddScaled(target[..^shift], target, row[shift..], taps[distance]);
        }
    }
}
