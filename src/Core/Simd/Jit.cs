namespace EdgeSmoothing.Simd;

/// <summary>The two compiler hints that pixel code uses.</summary>
internal static class Jit
{
    /// <summary>
    /// For any method that loops over pixels. A module cannot switch off its host's tiered compilation,
    /// so without this the first image of every shell would run through unoptimised code.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>For anything called inside such a loop.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
}
