namespace EdgeSmoothing.Benchmarks;

/// <summary>One table of figures. Every class that implements this is found and run.</summary>
internal interface IBenchmark
{
    IEnumerable<Figure> Measure(Bench bench);
}

/// <summary>What a benchmark has to work with.</summary>
/// <param name="FirstRelease">The same shell with version 1.0.0.</param>
internal sealed record Bench(Shell Shell, Shell FirstRelease, Photos Photos);
