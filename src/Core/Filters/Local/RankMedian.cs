using System.Numerics;
using System.Runtime.Intrinsics.X86;

namespace EdgeSmoothing.Filters.Local;

/// <summary>
/// The median of large windows. A tile's samples are ranked once and cut into buckets of 64 consecutive ranks. A moving window
/// keeps a bucket and the count of its samples in lower ones, which takes a vector comparison of the row that enters and the
/// row that leaves. The median is then in that bucket or a near one, among the samples whose places lie in the window.
/// </summary>
internal sealed unsafe class RankMedian
{
    private readonly Raster _input;
    private readonly Raster _output;
    private readonly Extent _window;
    private readonly RankedTile _ranked;
    private readonly CancellationToken _cancellation;

    private RankMedian(
        Raster input, Raster output, Extent reach, Extent tileSize, Scratch scratch, CancellationToken cancellation)
    {
        (_input, _output, _cancellation) = (input, output, cancellation);
        _window = reach.Window;
        _ranked = new RankedTile(scratch, tileSize, reach, cancellation);
    }

    public static Raster Run(Raster input, Extent reach, Work work)
    {
        // A larger tile ranks each sample fewer times, but fills the buckets with samples from outside the window.
        int side = input.IsVolume ? Math.Clamp(2 * reach.X, 8, 32) : Math.Clamp(3 * reach.X, 32, 384);
        var grid = new TileGrid(input.Size, new(side, side, side));
        Raster output = input.AllocateLike();
        Scheduler.ForEachTile(
            work, grid, scratch => new RankMedian(input, output, reach, grid.TileSize, scratch, work.Cancellation).Process);
        return output;
    }

    [MethodImpl(Jit.Hot)]
    public void Process(Tile tile)
    {
        for (int channel = 0; channel < _input.Channels; channel++)
        {
            _ranked.Rank(_input, channel, tile);

            // The window snakes down one column and up the next, so that nearly every move exchanges whole rows.
            var cursor = default(Cursor);
            for (int z = 0, dx = 1, dy = 1; z < tile.Depth; z++, dx = -dx)
            {
                Span<float> slice = _output.Plane(channel, tile.Z + z).Span.Slice((tile.Y * _output.Width) + tile.X);
                for (int column = 0; column < tile.Width; column++, dy = -dy)
                {
                    _cancellation.ThrowIfCancellationRequested();
                    for (int row = 0; row < tile.Height; row++)
                    {
                        if (row > 0)
                        {
                            MoveAlongColumn(ref cursor, dy);
                        }
                        else if (column > 0)
                        {
                            MoveAlongRow(ref cursor, dx);
                        }
                        else if (z > 0)
                        {
                            MoveToNextSlice(ref cursor);
                        }

                        slice[(cursor.Y * _output.Width) + cursor.X] = _ranked.Sample(MedianRank(ref cursor));
                    }
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void MoveAlongColumn(ref Cursor cursor, int step)
    {
        int top = Math.Min(cursor.Y, cursor.Y + step);
        int* upper = _ranked.RankAt(cursor.X, top, cursor.Z), lower = _ranked.RankAt(cursor.X, top + _window.Y, cursor.Z);
        cursor.Below += step * CountChange(upper, lower, _window.Z, _ranked.SliceStride, cursor.Bucket);
        cursor.Y += step;
    }

    [MethodImpl(Jit.Hot)]
    private void MoveAlongRow(ref Cursor cursor, int step)
    {
        int left = Math.Min(cursor.X, cursor.X + step), pivot = cursor.Bucket * RankedTile.BucketSize, change = 0;
        for (int z = 0; z < _window.Z; z++)
        {
            int* rank = _ranked.RankAt(left, cursor.Y, cursor.Z + z);
            for (int y = 0; y < _window.Y; y++, rank += _ranked.RowStride)
            {
                // The shift gives −1 for a rank below the pivot, and 0 for any other.
                change += ((rank[0] - pivot) >> 31) - ((rank[_window.X] - pivot) >> 31);
            }
        }

        cursor.Below += step * change;
        cursor.X += step;
    }

    private void MoveToNextSlice(ref Cursor cursor)
    {
        int* behind = _ranked.RankAt(cursor.X, cursor.Y, cursor.Z);
        int* ahead = _ranked.RankAt(cursor.X, cursor.Y, cursor.Z + _window.Z);
        cursor.Below += CountChange(behind, ahead, _window.Y, _ranked.RowStride, cursor.Bucket);
        cursor.Z++;
    }

    /// <summary>
    /// How many more ranks lie below the bucket in the rows from <paramref name="b"/> than in those from <paramref name="a"/>.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private int CountChange(int* a, int* b, int rows, nint stride, int bucket)
    {
        int whole = _window.X & -Vector<int>.Count;
        Vector<int> pivot = new(bucket * RankedTile.BucketSize), change = default;
        Vector<int> tail = Vector.LessThan(RankedTile.LaneNumbers, new Vector<int>(_window.X - whole));
        for (; rows > 0; rows--, a += stride, b += stride)
        {
            // A comparison gives −1 where it holds.
            for (nint x = 0; x < whole; x += Vector<int>.Count)
            {
                change += Vector.LessThan(Vector.Load(a + x), pivot) - Vector.LessThan(Vector.Load(b + x), pivot);
            }

            change += tail & (Vector.LessThan(Vector.Load(a + whole), pivot) - Vector.LessThan(Vector.Load(b + whole), pivot));
        }

        return Vector.Sum(change);
    }

    [MethodImpl(Jit.Inline)]
    private int MedianRank(ref Cursor cursor)
    {
        int wanted = (int)(_window.Count / 2), bucket = cursor.Bucket, below = cursor.Below;
        int corner = _ranked.Place(cursor.X, cursor.Y, cursor.Z);
        ulong members;
        if (below > wanted)
        {
            do
            {
                members = _ranked.Members(--bucket, corner);
                below -= BitOperations.PopCount(members);
            }
            while (below > wanted);
        }
        else
        {
            while (below + BitOperations.PopCount(members = _ranked.Members(bucket, corner)) is var upTo && upTo <= wanted)
            {
                (below, bucket) = (upTo, bucket + 1);
            }
        }

        (cursor.Bucket, cursor.Below) = (bucket, below);
        return (bucket * RankedTile.BucketSize) + NthBit(members, wanted - below);
    }

    [MethodImpl(Jit.Inline)]
    private static int NthBit(ulong bits, int n)
    {
        if (Bmi2.X64.IsSupported)
        {
            return BitOperations.TrailingZeroCount(Bmi2.X64.ParallelBitDeposit(1UL << n, bits));
        }

        for (; n > 0; n--)
        {
            bits &= bits - 1;
        }

        return BitOperations.TrailingZeroCount(bits);
    }

    /// <summary>The window's first corner, its bucket, and how many of its samples lie in lower buckets.</summary>
    private struct Cursor
    {
        public int X, Y, Z, Bucket, Below;
    }
}
