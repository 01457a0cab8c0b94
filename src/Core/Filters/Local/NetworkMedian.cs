using System.Collections.Concurrent;

namespace EdgeSmoothing.Filters.Local;

/// <summary>
/// The median of small windows by a sorting network. One run gives several pixels of a column: the rows that all their windows
/// share are merged once, samples too far out to be any window's median are dropped, and the group is halved.
/// </summary>
internal sealed unsafe class NetworkMedian
{
    /// <summary>Beyond this many samples in a window, the code outgrows the cache and compiles too slowly.</summary>
    private const int LargestWindow = 225;

    /// <summary>Compiling takes as long as ranking this many pixels, for each sample in the window.</summary>
    private const int PixelsPerSample = 2000;

    /// <summary>Networks this small compile in a moment, which a batch of small images soon repays.</summary>
    private const int SmallWindow = 27;

    private static readonly ConcurrentDictionary<Extent, CompiledNetwork> Networks = new();

    private readonly Raster _input;
    private readonly Raster _output;
    private readonly Block _samples;
    private readonly Block _medians;
    private readonly CompiledNetwork _network;
    private readonly FloatBuffer _spill;
    private readonly int _group;

    private NetworkMedian(Raster input, Raster output, Extent reach, Scratch scratch)
    {
        (_input, _output) = (input, output);
        _group = 1 << int.Log2(2 * reach.Y);
        _samples = new Block(scratch, 1, TileSize(reach), reach);
        _medians = new Block(scratch, 1, TileSize(reach) with { Y = _group, Z = 1 }, default);
        _network = Networks.GetOrAdd(reach, _ => Build());
        _spill = scratch.Floats(_network.SpillFloats);
    }

    public static bool Suits(Raster input, Extent reach)
    {
        long window = reach.Window.Count;
        bool repaysCompiling = window <= SmallWindow || input.Size.Count * input.Channels >= window * PixelsPerSample;
        return window <= LargestWindow && (repaysCompiling || Networks.ContainsKey(reach));
    }

    public static Raster Run(Raster input, Extent reach, Work work)
    {
        Raster output = input.AllocateLike();
        var grid = new TileGrid(input.Size, TileSize(reach));
        Scheduler.ForEachTile(work, grid, scratch => new NetworkMedian(input, output, reach, scratch).Process);
        return output;
    }

    [MethodImpl(Jit.Hot)]
    public void Process(Tile tile)
    {
        Extent reach = _samples.Halo;
        for (int channel = 0; channel < _input.Channels; channel++)
        {
            _samples.LoadSamples(_input, channel, tile);
            for (int z = 0; z < tile.Depth; z++)
            {
                for (int y = 0; y < tile.Height; y += _group)
                {
                    Tile rows = new Tile(0, y, z, tile.Width, _group, 1).InWholeVectors();
                    _network.Run(_samples.Corner(rows, reach), _medians.Corner(rows.AtOrigin()), rows.Width, _spill);
                    for (int i = 0; i < Math.Min(_group, tile.Height - y); i++)
                    {
                        _medians.Row(0, 0, i, 0, tile.Width).CopyTo(_output.Row(channel, tile.Y + y + i, tile.Z + z)[tile.X..]);
                    }
                }
            }
        }
    }

    /// <summary>Blocks have this size whatever the image's, because their strides are compiled into the network.</summary>
    private static Extent TileSize(Extent reach) => reach.Z > 0 ? new(256, 32, 16) : new(1024, 64, 1);

    private CompiledNetwork Build()
    {
        var network = new SortingNetwork();
        Extent reach = _samples.Halo;
        int[] row = [.. (reach with { Y = 0 }).Offsets().Select(_samples.Distance)];
        int side = (2 * reach.Y) + 1;
        Select(0, _group, SortedRows(_group - 1 - reach.Y, side - _group + 1), row.Length * side / 2);
        return network.Compile();

        // Cutting at multiples of a power of two lets different groups ask for the same merges.
        int[] SortedRows(int top, int count)
        {
            if (count == 1)
            {
                return network.Sort([.. row.Select(offset => offset + (top * _samples.RowStride))]);
            }

            int upper = 1 << int.Log2(count - 1);
            return network.Merge(SortedRows(top, upper), SortedRows(top + upper, count - upper));
        }

        // The windows of count pixels from first on share these samples, and each has count − 1 further rows.
        void Select(int first, int count, int[] shared, int rank)
        {
            int dropped = Math.Max(0, rank - ((count - 1) * row.Length));
            int[] kept = shared[dropped..Math.Min(shared.Length, rank + 1)];
            if (count == 1)
            {
                network.Store(first * _medians.RowStride, kept[0]);
                return;
            }

            int half = count / 2;
            Select(first, half, network.Merge(kept, SortedRows(first + half - 1 - reach.Y, half)), rank - dropped);
            Select(first + half, half, network.Merge(kept, SortedRows(first + reach.Y + 1, half)), rank - dropped);
        }
    }
}
