using System.Numerics;
using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>Finds the patches of a search window that are nearest to a reference patch, in squared distance.</summary>
internal sealed unsafe class PatchMatcher(Scratch scratch)
{
    /// <summary>A key is a distance whose lowest bits are replaced by its candidate's index, so no two keys are equal.</summary>
    private const int MaxCandidates = 4096, IndexMask = MaxCandidates - 1;

    private const int RowsAtOnce = 4;

    /// <summary>Adding this to a float's bits doubles it.</summary>
    private const int OneDoubling = 1 << 23;

    /// <summary>Cutting the list down costs a few counts, so it waits until the list would shrink by this factor.</summary>
    private const int WorthCutting = 6;

    private readonly FloatBuffer _keys = scratch.Floats(MaxCandidates + (2 * Cpu.MaxLanes));

    /// <summary>
    /// Fills <paramref name="found"/>, a multiple of 8 long, with the nearest patches' distances in memory from the
    /// region's first sample. The reference is always among them. Near the region's rim the window moves inwards.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Find<T>(Block guide, Extent region, Extent patch, Extent window, Extent at, Span<int> found)
        where T : struct, IVector<T>
    {
        (int left, int width) = Place(at.X, window.X, region.X - patch.X + 1);
        (int top, int height) = Place(at.Y, window.Y, region.Y - patch.Y + 1);
        (int front, int depth) = Place(at.Z, window.Z, region.Z - patch.Z + 1);
        int row = guide.RowStride, slice = guide.SliceStride, pitch = Cpu.Pad(width), count = pitch * height * depth;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, MaxCandidates);
        ArgumentOutOfRangeException.ThrowIfLessThan(width * height * depth, found.Length);
        float* origin = guide.Address(0, 0, 0, ((region.Z - 1) * slice) + (region.Y * row));
        float* reference = origin + (at.Z * slice) + (at.Y * row) + at.X, distances = _keys.Address(0, count);
        int corner = (front * slice) + (top * row) + left;
        for (int z = 0; z < depth; z++)
        {
            for (int next = 0; next < height; next += RowsAtOnce)
            {
                int y = Math.Min(next, height - RowsAtOnce);
                for (int x = 0; x < width; x += T.Count)
                {
                    float* candidates = origin + corner + (z * slice) + (y * row) + x;
                    Measure<T>(reference, candidates, patch, row, slice, distances + (((z * height) + y) * pitch) + x, pitch);
                }
            }
        }

        for (int start = 0; width < pitch && start < count; start += pitch)
        {
            _keys.Span.Slice(start + width, pitch - width).Fill(float.MaxValue);
        }

        int* keys = (int*)distances;
        int own = ((((at.Z - front) * height) + at.Y - top) * pitch) + at.X - left;
        KeepLowest(keys, count, own, found.Length);

        // Neighbours are dealt far apart, because adding to a patch would wait for the last one if the two overlapped.
        for (int i = 0; i < found.Length; i++)
        {
            int key = keys[((i & 7) * (found.Length >> 3)) + (i >> 3)];
            (uint line, uint x) = Math.DivRem((uint)(key & IndexMask), (uint)pitch);
            (uint z, uint y) = depth == 1 ? (0, line) : Math.DivRem(line, (uint)height);
            found[i] = corner + ((int)z * slice) + ((int)y * row) + (int)x;
        }
    }

    [MethodImpl(Jit.Inline)]
    private static (int Start, int Length) Place(int centre, int length, int places)
    {
        length = Math.Min(length, places);
        return (Math.Clamp(centre - (length / 2), 0, places - length), length);
    }

    /// <summary>
    /// The distances of a vector of neighbouring candidates in each of four rows, which share most of their loads.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static void Measure<T>(
        float* reference, float* candidates, Extent patch, nint row, nint slice, float* target, nint pitch)
        where T : struct, IVector<T>
    {
        T a = T.Of(0), b = a, c = a, d = a;
        for (int z = 0; z < patch.Z; z++, reference += slice, candidates += slice)
        {
            for (int x = 0; x < patch.X; x++)
            {
                float* p = reference + x, q = candidates + x;
                T first = T.Load(q), second = T.Load(q + row), third = T.Load(q + (2 * row));
                q += 3 * row;
                for (int y = patch.Y; y > 0; y--, p += row, q += row)
                {
                    T value = T.Of(*p), fourth = T.Load(q), difference = first - value;
                    a = T.MultiplyAdd(difference, difference, a);
                    difference = second - value;
                    b = T.MultiplyAdd(difference, difference, b);
                    difference = third - value;
                    c = T.MultiplyAdd(difference, difference, c);
                    difference = fourth - value;
                    d = T.MultiplyAdd(difference, difference, d);
                    first = second;
                    second = third;
                    third = fourth;
                }
            }
        }

        T.Store(target, a);
        T.Store(target + pitch, b);
        T.Store(target + (2 * pitch), c);
        T.Store(target + (3 * pitch), d);
    }

    /// <summary>
    /// Turns distances into keys and moves the lowest to the front, by bisection on the value. Positive floats order as
    /// their bits do. Counting is cheap in vectors, and the list is cut down whenever that would drop most of it.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static void KeepLowest(int* keys, int count, int own, int wanted)
    {
        keys[own] = int.MaxValue;
        Vector256<int> index = Vector256.Create(0, 1, 2, 3, 4, 5, 6, 7), least = Vector256.Create(int.MaxValue);
        for (int i = 0; i < count; i += 8, index += Vector256.Create(8))
        {
            Vector256<int> key = (Vector256.Load(keys + i) & Vector256.Create(int.MaxValue & ~IndexMask)) | index;
            key.Store(keys + i);
            least = Vector256.Min(least, key);
        }

        // The limit lies above low and at most at high. Steps up from the nearest candidate double until one passes it.
        keys[own] = own | int.MinValue;
        long low = int.MaxValue, high = int.MaxValue, step = OneDoubling;
        for (int lane = 0; lane < 8; lane++)
        {
            low = Math.Min(low, least[lane]);
        }

        while (count > wanted && high - low > 1)
        {
            int limit = (int)(low + Math.Min(step, (high - low) / 2)), below = CountBelow(keys, count, limit);
            if (below < wanted)
            {
                (low, step) = (limit, Math.Min(2 * step, int.MaxValue));
                continue;
            }

            high = limit;
            if (below == wanted || below < count / WorthCutting)
            {
                count = KeepBelow(keys, count, limit);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static int CountBelow(int* keys, int count, int limit)
    {
        Vector<int> bound = new(limit), even = default, odd = default;
        for (int* end = keys + count; keys < end; keys += 2 * Vector<int>.Count)
        {
            even -= Vector.LessThan(Vector.Load(keys), bound);
            odd -= Vector.LessThan(Vector.Load(keys + Vector<int>.Count), bound);
        }

        return Vector.Sum(even + odd);
    }

    [MethodImpl(Jit.Hot)]
    private static int KeepBelow(int* keys, int count, int limit)
    {
        int kept = 0;
        for (int start = 0; start < count; start += 64)
        {
            ulong below = 0;
            for (int i = 0; i < Math.Min(64, count - start); i += 8)
            {
                Vector256<int> lower = Vector256.LessThan(Vector256.Load(keys + start + i), Vector256.Create(limit));
                below |= (ulong)lower.ExtractMostSignificantBits() << i;
            }

            for (; below != 0; below &= below - 1)
            {
                keys[kept++] = keys[start + BitOperations.TrailingZeroCount(below)];
            }
        }

        new Span<int>(keys + kept, 2 * Cpu.MaxLanes).Fill(int.MaxValue);
        return kept;
    }
}
