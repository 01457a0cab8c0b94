namespace EdgeSmoothing.Numerics;

/// <summary>
/// Builds a branch-free program of minima and maxima that works on every lane of a vector at once. A value is the number of
/// the operation that makes it. An operation asked for twice is made once, and those that no result needs are dropped, so
/// a full sort from which one rank is stored compiles to a selection.
/// </summary>
internal sealed class SortingNetwork
{
    private readonly List<NetworkOperation> _operations = [];
    private readonly Dictionary<NetworkOperation, int> _known = [];

    public int Min(int a, int b) => Add(new(NetworkCode.Min, Math.Min(a, b), Math.Max(a, b)));

    public int Max(int a, int b) => Add(new(NetworkCode.Max, Math.Min(a, b), Math.Max(a, b)));

    public int Subtract(int a, int b) => Add(new(NetworkCode.Subtract, a, b));

    /// <summary>Writes a value at an offset from the target.</summary>
    public void Store(int offset, int value) => Add(new(NetworkCode.Store, value, value, offset));

    /// <summary>The samples at these offsets from the source, in ascending order.</summary>
    public int[] Sort(int[] offsets) => offsets.Length <= 1
        ? [.. offsets.Select(offset => Add(new(NetworkCode.Load, -1, -1, offset)))]
        : Merge(Sort(offsets[..(offsets.Length / 2)]), Sort(offsets[(offsets.Length / 2)..]));

    /// <summary>Batcher's odd-even merge of two ascending lists of any lengths.</summary>
    public int[] Merge(int[] a, int[] b)
    {
        if (a.Length == 0 || b.Length == 0)
        {
            return [.. a, .. b];
        }

        if (a.Length == 1 && b.Length == 1)
        {
            return [Min(a[0], b[0]), Max(a[0], b[0])];
        }

        int[] even = Merge(EveryOther(a, 0), EveryOther(b, 0)), odd = Merge(EveryOther(a, 1), EveryOther(b, 1));
        int pairs = Math.Min(odd.Length, even.Length - 1);
        List<int> merged = [even[0]];
        for (int i = 0; i < pairs; i++)
        {
            merged.Add(Min(odd[i], even[i + 1]));
            merged.Add(Max(odd[i], even[i + 1]));
        }

        return [.. merged, .. odd[pairs..], .. even[(pairs + 1)..]];
    }

    public CompiledNetwork Compile() => new(_operations);

    private static int[] EveryOther(int[] values, int first)
    {
        int[] chosen = new int[(values.Length + 1 - first) / 2];
        for (int i = 0; i < chosen.Length; i++)
        {
            chosen[i] = values[first + (2 * i)];
        }

        return chosen;
    }

    private int Add(NetworkOperation operation)
    {
        if (_known.TryAdd(operation, _operations.Count))
        {
            _operations.Add(operation);
        }

        return _known[operation];
    }
}

internal enum NetworkCode
{
    Load,
    Min,
    Max,
    Subtract,
    Store,
}

/// <param name="A">The first operand, or −1 for none.</param>
/// <param name="Offset">Where a load or a store goes, in samples.</param>
internal sealed record NetworkOperation(NetworkCode Code, int A, int B, int Offset = 0);
