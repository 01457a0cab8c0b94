using System.Runtime.InteropServices;

namespace EdgeSmoothing.Execution;

/// <summary>
/// Asks Linux to back a large new buffer with 2 MB pages. Touching fresh memory for the first time, one 4 kB page at a time,
/// can take longer than a fast filter does. It is only a hint: elsewhere, or if it is declined, nothing changes.
/// </summary>
internal static unsafe class HugePages
{
    private const nuint PageBytes = 2 << 20;

    /// <summary>MADV_HUGEPAGE.</summary>
    private const int Advice = 14;

    private static readonly nint Madvise =
        OperatingSystem.IsLinux()
        && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address)
            ? address
            : 0;

    /// <summary>
    /// Covers only the pages that lie wholly inside the buffer, so the process never holds more than it asked for.
    /// </summary>
    public static void Advise(void* start, nuint bytes)
    {
        nuint first = ((nuint)start + PageBytes - 1) & ~(PageBytes - 1), end = ((nuint)start + bytes) & ~(PageBytes - 1);
        if (Madvise != 0 && end > first)
        {
            _ = ((delegate* unmanaged<nuint, nuint, int, int>)Madvise)(first, end - first, Advice);
        }
    }
}
