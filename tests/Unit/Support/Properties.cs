using CsCheck;

namespace EdgeSmoothing.Tests;

internal static class Properties
{
    /// <summary>
    /// Checks a property on the same generated cases in every run. CsCheck's own seed fixes only the first case.
    /// </summary>
    public static void Hold<T>(Gen<T> cases, int count, Action<T> property)
    {
        for (uint i = 0; i < count; i++)
        {
            cases.Sample(property, seed: new PCG(i, 0x9E3779B97F4A7C15 * (i + 1)).ToString(), iter: 1, threads: 1);
        }
    }
}
