namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>The side of the window that each pixel chose in each sector, a byte for each.</summary>
internal sealed class SizeMaps
{
    private readonly Extent _image;
    private readonly int[] _sizes;
    private readonly Plane<byte>[][] _sides;

    /// <summary>Until sizes are stored, every window is the pixel alone.</summary>
    public SizeMaps(Extent image, int sectors, int[] sizes)
    {
        (_image, _sizes) = (image, sizes);
        _sides = [.. Enumerable.Range(0, sectors).Select(_ => Enumerable.Range(0, image.Z).Select(NewSlice).ToArray())];

        Plane<byte> NewSlice(int z)
        {
            var slice = new Plane<byte>(image.X * image.Y, cleared: false);
            slice.Span.Fill(1);
            return slice;
        }
    }

    [MethodImpl(Jit.Inline)]
    public Span<byte> Row(int sector, int y, int z = 0) => _sides[sector][z].Span.Slice(y * _image.X, _image.X);

    /// <summary>Stores a tile's part of the indices that were chosen for a region.</summary>
    [MethodImpl(Jit.Hot)]
    public void Store(int sector, Block chosen, Tile region, Tile tile)
    {
        for (int z = 0; z < tile.Depth; z++)
        {
            for (int y = 0; y < tile.Height; y++)
            {
                Span<float> indices = chosen.Row(0, tile.X - region.X, tile.Y - region.Y + y, z, tile.Width);
                Span<byte> sides = Row(sector, tile.Y + y, tile.Z + z)[tile.X..];
                for (int x = 0; x < indices.Length; x++)
                {
                    sides[x] = (byte)_sizes[(int)indices[x]];
                }
            }
        }
    }

    public void AddTo(FilterContext context)
    {
        for (int sector = 0; context.WantsMaps && sector < _sides.Length; sector++)
        {
            Plane<float>[] slices = [.. _sides[sector].Select(slice => slice.Map(side => (float)side))];
            string name = _sides.Length switch { 1 => "WindowSize", 4 => $"Quadrant{sector + 1}", _ => $"Octant{sector + 1}" };
            context.AddMap(name, new Raster(_image, 1, new(0, _sizes[^1]), slices));
        }
    }
}
