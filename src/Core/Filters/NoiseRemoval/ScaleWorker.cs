using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// Takes one tile at a time through a <see cref="ScalePass"/>. A tile and its margin are filtered as an image of their
/// own, in opponent colours and in units of the noise, and the margin is then dropped.
/// </summary>
internal sealed class ScaleWorker
{
    /// <summary>A region's least side, which leaves room for the largest group. Smaller images are mirrored up to it.</summary>
    private const int LeastSide = 20;

    /// <summary>A region reaches this far beyond the image, since a 7×7 patch leaves out one corner.</summary>
    private const int Rim = 1;

    private readonly Raster _input, _output;
    private readonly HotPixels? _hot;
    private readonly Extent _margin;
    private readonly Block _noisy, _estimate, _spare;
    private readonly DctShrinkage _dct;
    private readonly GroupFilter? _groups;
    private readonly RegionNoise _noise;

    public ScaleWorker(
        ScalePass pass, CellSurface[] levels, Raster input, Raster output, Extent tileSize, Scratch scratch,
        CancellationToken cancellation)
    {
        (_input, _output, _hot) = (input, output, pass.Hot);

        // Wide enough that the blocks and patches at a tile's edge have neighbours all round, so that no seam shows.
        _margin = input.IsVolume ? new(8, 8, 4) : new(12, 12, 0);

        // Rows get a spare vector, and an odd number in all so that they do not compete for the same cache sets.
        Extent largest = tileSize + _margin + _margin;
        int width = (Cpu.Pad(Math.Max(largest.X, LeastSide)) + Cpu.MaxLanes) | Cpu.MaxLanes;
        Extent capacity = new(width, Math.Max(largest.Y, LeastSide), Math.Min(largest.Z, Math.Max(input.Depth, LeastDepth)));
        Block NewBlock() => new(scratch, input.Channels, capacity, default);
        (_noisy, _estimate, _spare) = (NewBlock(), NewBlock(), NewBlock());

        _noise = new RegionNoise(pass.Noise, levels, pass.Halvings, capacity, scratch);
        _dct = new DctShrinkage(capacity, scratch, cancellation);
        _groups = pass.Groups.Count > 0 ? new GroupFilter(pass.Groups, _noise, _spare, capacity, scratch, cancellation) : null;
    }

    private int LeastDepth => _input.IsVolume ? DctShrinkage.Slices : 1;

    public void Process(Tile tile)
    {
        (int x, int width) = Widen(tile.X, tile.Width, _margin.X, _input.Width, Rim, LeastSide);
        (int y, int height) = Widen(tile.Y, tile.Height, _margin.Y, _input.Height, Rim, LeastSide);
        (int z, int depth) = Widen(tile.Z, tile.Depth, _margin.Z, _input.Depth, 0, LeastDepth);
        var region = new Tile(x, y, z, width, height, depth);
        _noisy.Clear();
        _noisy.Load(_input, region);
        _hot?.Mend(_noisy, region);
        OpponentColor.FromRgb(_noisy, _spare);
        _noise.Load(region);
        for (int c = 0; c < _input.Channels; c++)
        {
            Rows.Scale(_noisy.Plane(c), _noisy.Plane(c), 1 / _noise.Unit);
            _dct.Apply(_noisy, null, _groups is null ? _spare : _estimate, c, _noise, region.Size);
            if (_groups is null)
            {
                _dct.Apply(_noisy, _spare, _estimate, c, _noise, region.Size);
            }
        }

        _groups?.Apply(_noisy, _estimate, region.Size);
        for (int c = 0; c < _input.Channels; c++)
        {
            Rows.Map(_estimate.Plane(c), new Change(_noise.Unit), _estimate.Plane(c), _noisy.Plane(c), _noise.Plane(c));
        }

        OpponentColor.ToRgb(_estimate, _spare);
        _estimate.StoreChange(_input, _output, tile, new(tile.X - x, tile.Y - y, tile.Z - z));
    }

    /// <summary>
    /// The margin stops near the image's border: mirrored patches repeat their noise, and would pass it off as
    /// detail.
    /// </summary>
    private static (int Start, int Length) Widen(int start, int length, int margin, int whole, int rim, int least)
    {
        int from = Math.Max(-rim, start - margin), to = Math.Min(whole + rim, start + length + margin);
        return (from, Math.Max(to - from, least));
    }

    /// <summary>In levels, and exactly 0 where there is no noise.</summary>
    private readonly struct Change(float unit) : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T after, T before, T level)
            where T : struct, IVector<T> => T.IfLess(T.Of(RegionNoise.LeastLevel), level, (after - before) * T.Of(unit), T.Of(0));
    }
}
