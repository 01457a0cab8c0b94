namespace EdgeSmoothing.Benchmarks;

/// <summary>One table of the speed report. Every implementation is found and run.</summary>
internal interface IBenchmark
{
    IEnumerable<Figure> Measure(FreshShell shell);
}
