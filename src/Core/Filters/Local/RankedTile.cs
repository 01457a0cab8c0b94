using System.Numerics;
using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Filters.Local;

/// <summary>
/// One channel of a tile and its halo in ascending order: the sample and the place of each rank, and the rank at each place.
/// Equal samples get different ranks. Coordinates count from the first pixel of the halo.
/// </summary>
internal sealed unsafe class RankedTile
{
    public const int BucketSize = 64;

    public static readonly Vector<int> LaneNumbers = new([.. Enumerable.Range(0, Vector<int>.Count)]);

    private const int DigitBits = 11, DigitValues = 1 << DigitBits;

    private readonly Extent _reach;
    private readonly CancellationToken _cancellation;
    private readonly int* _counts;
    private readonly int _fieldBits;
    private readonly int _guards;
    private readonly int _lastPlace;

    /// <summary>Two buffers of 8 bytes a sample. While sorting, each holds keys with their places.</summary>
    private ulong* _sorted, _spare;
    private int* _ranks, _places;

    public RankedTile(Scratch scratch, Extent size, Extent reach, CancellationToken cancellation)
    {
        (_reach, _cancellation) = (reach, cancellation);
        Extent all = size + reach + reach;
        (RowStride, SliceStride) = (all.X, all.X * all.Y);
        int room = checked(2 * ((int)all.Count + BucketSize));
        _sorted = (ulong*)scratch.Floats(room).Address(0, room);
        _spare = (ulong*)scratch.Floats(room).Address(0, room);
        _counts = (int*)scratch.Floats(DigitValues).Address(0, DigitValues);

        // A place packs its coordinates into fields, each with a spare top bit that takes the borrow of a subtraction.
        _fieldBits = reach.Z > 0 ? 10 : 15;
        int guard = 1 << (_fieldBits - 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Max(all.X, Math.Max(all.Y, all.Z)), guard);
        _guards = Place(guard, guard, reach.Z > 0 ? guard : 0);
        _lastPlace = Place(2 * reach.X, 2 * reach.Y, 2 * reach.Z);
    }

    public int RowStride { get; }

    public int SliceStride { get; }

    [MethodImpl(Jit.Inline)]
    public int Place(int x, int y, int z) => x | ((y | (z << _fieldBits)) << _fieldBits);

    [MethodImpl(Jit.Inline)]
    public int* RankAt(int x, int y, int z) => _ranks + (z * SliceStride) + (y * RowStride) + x;

    [MethodImpl(Jit.Inline)]
    public float Sample(int rank)
    {
        int key = (int)(_sorted[rank] >> 32);
        return BitConverter.Int32BitsToSingle(key ^ ((~key >> 31) | int.MinValue));
    }

    /// <summary>
    /// A bit for each rank of a bucket, set if its place is in the window that begins at <paramref name="corner"/>.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public ulong Members(int bucket, int corner)
    {
        int* places = _places + (bucket * BucketSize);
        int fromFirst = _guards - corner, toLast = _guards + corner + _lastPlace;
        ulong bits = 0;
        if (Vector512.IsHardwareAccelerated)
        {
            Vector512<int> low = Vector512.Create(fromFirst), high = Vector512.Create(toLast);
            Vector512<int> guards = Vector512.Create(_guards);
            for (int i = 0; i < BucketSize; i += 16)
            {
                Vector512<int> place = Vector512.Load(places + i);
                bits |= Vector512.Equals((place + low) & (high - place) & guards, guards).ExtractMostSignificantBits() << i;
            }
        }
        else
        {
            Vector128<int> low = Vector128.Create(fromFirst), high = Vector128.Create(toLast);
            Vector128<int> guards = Vector128.Create(_guards);
            for (int i = 0; i < BucketSize; i += 4)
            {
                Vector128<int> place = Vector128.Load(places + i);
                Vector128<int> inside = Vector128.Equals((place + low) & (high - place) & guards, guards);
                bits |= (ulong)inside.ExtractMostSignificantBits() << i;
            }
        }

        return bits;
    }

    /// <summary>
    /// Ranks a tile by a radix sort. What follows the last rank in its bucket is left as it is: the search for a median
    /// counts upwards, and has ended before it gets there.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Rank(Raster source, int channel, Tile tile)
    {
        Tile all = tile.Grow(_reach);
        int count = (int)all.Size.Count;
        uint varying = ReadKeys(source, channel, all);

        // Whole numbers leave the low bits of a float empty, so 8-bit data takes two passes and not three.
        for (int shift = BitOperations.TrailingZeroCount(varying); shift < 32 && varying >> shift != 0; shift += DigitBits)
        {
            _cancellation.ThrowIfCancellationRequested();
            SortByDigit(count, 32 + shift);
        }

        _places = (int*)_spare;
        _ranks = _places + count;
        int* places = _places;
        int bits = _fieldBits, mask = (1 << bits) - 1;
        for (int rank = 0; rank < count; rank++)
        {
            int place = places[rank] = (int)_sorted[rank];
            *RankAt(place & mask, (place >> bits) & mask, place >> (2 * bits)) = rank;
        }
    }

    /// <summary>Pairs each place with a key that orders as its sample does. Returns the bits in which any keys differ.</summary>
    [MethodImpl(Jit.Hot)]
    private uint ReadKeys(Raster source, int channel, Tile all)
    {
        ulong* next = _sorted;
        int* row = (int*)_spare;
        uint any = 0, every = uint.MaxValue;
        for (int z = 0; z < all.Depth; z++)
        {
            for (int y = 0; y < all.Height; y++)
            {
                Border.CopyRow(source.MirroredRow(channel, all.Y + y, all.Z + z), all.X, new Span<float>(row, all.Width));
                uint place = (uint)Place(0, y, z);
                for (int x = 0; x < all.Width; x++)
                {
                    uint key = (uint)(row[x] ^ ((row[x] >> 31) | int.MinValue));
                    (any, every) = (any | key, every & key);
                    *next++ = ((ulong)key << 32) | place++;
                }
            }
        }

        return any ^ every;
    }

    [MethodImpl(Jit.Hot)]
    private void SortByDigit(int count, int shift)
    {
        ulong* from = _sorted, to = _spare;
        int* starts = _counts;
        new Span<int>(starts, DigitValues).Clear();
        for (int i = 0; i < count; i++)
        {
            starts[(from[i] >> shift) & (DigitValues - 1)]++;
        }

        for (int digit = 0, start = 0; digit < DigitValues; digit++)
        {
            (starts[digit], start) = (start, start + starts[digit]);
        }

        for (int i = 0; i < count; i++)
        {
            to[starts[(from[i] >> shift) & (DigitValues - 1)]++] = from[i];
        }

        _sorted = to;
        _spare = from;
    }
}
