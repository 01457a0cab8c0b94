using System.Collections.Concurrent;
using System.Globalization;

namespace EdgeSmoothing.Execution;

/// <summary>
/// Decides where a plane lies: on the managed heap; in native memory if its picture is large, so that the system has it back as
/// soon as the picture is collected; or in a scratch file once the budget is used up.
/// </summary>
internal static class PlaneMemory
{
    private const long LargePicture = 100L << 20;

    /// <summary>
    /// A process may have only some 65,000 mappings, so planes under the first size share a file of the second.
    /// </summary>
    private const long SmallPlane = 2L << 20, SharedFile = 32L << 20;

    /// <summary>The rest is for the shell, the threads' scratch and what a codec holds.</summary>
    private const double BudgetShare = 0.4;

    private static readonly AsyncLocal<Scope?> Current = new();
    private static readonly WeakReference<MemoryBlock?> Shared = new(null);
    private static long s_sharedUsed;

    /// <summary>What this process may use: the machine's memory, or the limit of its container or of its heap.</summary>
    public static long Available { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    private static long UsualBudget =>
        double.TryParse(
            Environment.GetEnvironmentVariable("EDGESMOOTHING_MEMORY_MB"), CultureInfo.InvariantCulture, out double given)
            ? (long)(given * 1e6)
            : (long)(BudgetShare * Available);

    /// <summary>
    /// Runs a job, keeping alive all the memory that it takes and all that it refers to. Only within one do planes leave the
    /// heap. An inner job frees its intermediate planes when it ends, and hands its result to the outer.
    /// </summary>
    /// <param name="budget">In bytes; null for that of the outer job, or the usual one.</param>
    public static T Hold<T>(Func<T> job, long? budget = null)
    {
        Scope? outer = Current.Value;
        var scope = new Scope(budget ?? outer?.Budget ?? UsualBudget, new([job]));
        Current.Value = scope;
        try
        {
            T result = job();
            outer?.Held.Enqueue((job, result));
            return result;
        }
        finally
        {
            Current.Value = outer;
            scope.Held.Clear();
        }
    }

    public static void Hold(Action job) => Hold(() =>
    {
        job();
        return true;
    });

    /// <summary>Zeroed memory for a plane, or null if it belongs on the heap.</summary>
    public static (MemoryBlock Block, long Offset)? Take(long bytes, int together)
    {
        if (Current.Value is not { } scope)
        {
            return null;
        }

        // Small planes are mostly tables that are read again and again, so they may stay in memory a little longer.
        (MemoryBlock Block, long Offset)? place = !Fits(bytes, bytes < SmallPlane ? scope.Budget * 1.25 : scope.Budget)
            ? bytes < SmallPlane ? Share(bytes) : (MemoryBlock.InFile(bytes), 0)
            : bytes * together >= LargePicture && bytes >= SmallPlane ? (MemoryBlock.InMemory(bytes), 0) : null;
        if (place is { Block: var block })
        {
            scope.Held.Enqueue(block);
        }

        return place;
    }

    /// <summary>Zeroed memory that the caller disposes of.</summary>
    public static MemoryBlock TakeOwn(long bytes) =>
        Current.Value is { } scope && !Fits(bytes, scope.Budget) ? MemoryBlock.InFile(bytes) : MemoryBlock.InMemory(bytes);

    private static bool Fits(long bytes, double budget) =>
        GC.GetTotalMemory(forceFullCollection: false) + MemoryBlock.BytesInMemory + bytes <= budget;

    private static (MemoryBlock, long) Share(long bytes)
    {
        lock (Shared)
        {
            if (!Shared.TryGetTarget(out MemoryBlock? block) || s_sharedUsed + bytes > SharedFile)
            {
                Shared.SetTarget(block = MemoryBlock.InFile(SharedFile));
                s_sharedUsed = 0;
            }

            long offset = s_sharedUsed;
            s_sharedUsed += (bytes + Cpu.CacheLine - 1) & -Cpu.CacheLine;
            return (block, offset);
        }
    }

    private sealed record Scope(long Budget, ConcurrentQueue<object> Held);
}
