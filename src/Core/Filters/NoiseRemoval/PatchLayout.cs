using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// Moves patches between a block and the rows of a matrix. A patch's lines are at most eight samples long, and are moved
/// eight at a time whatever their length: each store overwrites the excess of the one before.
/// </summary>
internal sealed unsafe class PatchLayout
{
    public const int MaxLength = 64;

    /// <summary>How far a matrix's buffer must reach beyond its last row.</summary>
    public const int Excess = 16;

    /// <summary>How much less the ends of a patch weigh than its middle, along each axis.</summary>
    public const float Taper = 0.35f;

    private const int Line = 8;

    private readonly int[] _lines;
    private readonly Vector256<float>[] _tapers;

    /// <param name="shape">Any block with the strides of those that will be used.</param>
    public PatchLayout(Extent size, Block shape)
    {
        // 7×7 is one sample more than three whole vectors, so it goes without its last corner.
        Size = size;
        Count = (int)(size.Count % Cpu.MaxLanes == 1 ? size.Count - 1 : size.Count);
        Length = Cpu.Pad(Count);
        Extent[] starts = [.. Enumerable.Range(0, size.Y * size.Z).Select(line => Position(line * size.X))];
        _lines = [.. starts.Select(start => (start.Z * shape.SliceStride) + (start.Y * shape.RowStride))];
        _tapers = [.. starts.Select((_, line) => Vector256.Create([.. Enumerable.Range(0, Line).Select(x => Weight(line, x))]))];

        float Weight(int line, int x) => x >= size.X || (line * size.X) + x >= Count
            ? 0
            : Along(x, size.X) * Along(starts[line].Y, size.Y) * Along(starts[line].Z, size.Z);
        static float Along(int i, int length) => length == 1 ? 1 : 1 - (Taper * MathF.Pow((2f * i / (length - 1)) - 1, 2));
    }

    public Extent Size { get; }

    /// <summary>The samples of a patch.</summary>
    public int Count { get; }

    /// <summary>The same, with zeros added to make whole vectors.</summary>
    public int Length { get; }

    public Extent Position(int sample) => new(sample % Size.X, sample / Size.X % Size.Y, sample / Size.X / Size.Y);

    /// <summary>Copies patches into the rows of a matrix, each channel's less their mean.</summary>
    /// <param name="places">As <see cref="PatchMatcher"/> finds them.</param>
    /// <param name="group">One row for each place; or for two channels, the second's rows after the first's.</param>
    [MethodImpl(Jit.Hot)]
    public void Gather<T>(Block source, int channel, ReadOnlySpan<int> places, Matrix group)
        where T : struct, IVector<T>
    {
        for (int row = 0; row < group.Rows; row += places.Length)
        {
            GatherChannel<T>(source, channel++, places, group.Part(row, 0, places.Length, Length));
        }
    }

    /// <summary>
    /// Adds the rows of a matrix, weighted and tapered, to their channels, and the weights to a plane of totals.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Scatter(Matrix group, float weight, ReadOnlySpan<int> places, Block sums, Block totals, int channel)
    {
        bool pair = group.Rows > places.Length;
        float* first = Origin(sums, channel), second = Origin(sums, pair ? channel + 1 : channel);
        float* total = Origin(totals, channel);
        nint next = group.Stride, other = places.Length * next;
        for (int line = 0; line < _lines.Length; line++)
        {
            Vector256<float> taper = _tapers[line] * weight;
            float* from = group.Start + (line * Size.X);
            nint start = _lines[line];
            foreach (int place in places)
            {
                nint at = start + place;
                (Vector256.Load(total + at) + taper).Store(total + at);
                (Vector256.Load(first + at) + (taper * Vector256.Load(from))).Store(first + at);
                if (pair)
                {
                    (Vector256.Load(second + at) + (taper * Vector256.Load(from + other))).Store(second + at);
                }

                from += next;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static float* Origin(Block block, int channel) =>
        new PlaneView(block, channel, 0).Address(0, 0, block.ChannelStride, 1);

    [MethodImpl(Jit.Hot)]
    private void GatherChannel<T>(Block source, int channel, ReadOnlySpan<int> places, Matrix group)
        where T : struct, IVector<T>
    {
        float* origin = Origin(source, channel);
        ReadOnlySpan<int> lines = _lines;
        nint side = Size.X, count = Count;
        bool padded = Count < Length;
        for (int i = 0; i < places.Length; i++)
        {
            float* from = origin + places[i], row = group.Row(i), to = row;
            foreach (int line in lines)
            {
                Vector256.Load(from + line).Store(to);
                to += side;
            }

            if (padded)
            {
                Vector256<float>.Zero.Store(row + count);
                Vector256<float>.Zero.Store(row + count + Line);
            }
        }

        Centre<T>(group);
    }

    /// <summary>The mean is taken of differences from the first row, so that equal rows leave exact zeros.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Centre<T>(Matrix group)
        where T : struct, IVector<T>
    {
        nint next = group.Stride;
        for (int x = 0; x < group.Columns; x += T.Count)
        {
            float* start = group.Start + x, end = start + (group.Rows * next);
            T first = T.Load(start), even = T.Of(0), odd = even;
            for (float* at = start; at < end; at += 2 * next)
            {
                even += T.Load(at) - first;
                odd += T.Load(at + next) - first;
            }

            T mean = T.MultiplyAdd(even + odd, T.Of(1f / group.Rows), first);
            for (float* at = start; at < end; at += 2 * next)
            {
                T.Store(at, T.Load(at) - mean);
                T.Store(at + next, T.Load(at + next) - mean);
            }
        }
    }
}
