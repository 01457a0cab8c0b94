namespace EdgeSmoothing.Benchmarks;

/// <summary>Filters that OpenCV lacks, and wide windows, as multiples of the time of a Gaussian blur.</summary>
internal sealed class ClassicFilterRates : IBenchmark
{
    private static readonly string[] Pipelines =
    [
        "$grey | Invoke-MedianFilter -Radius 8", "$grey | Invoke-MedianFilter -Radius 128",
        "$grey | Invoke-BilateralFilter -Sigma 20 -RangeSigma 30", "$colour | Invoke-BilateralFilter -Sigma 20 -RangeSigma 30",
        "$grey | Invoke-LinearDiffusion -Time 2.5", "$grey | Invoke-PeronaMalik -Contrast 10 -Time 5 -Sigma 0",
        "$grey | Invoke-EdgeEnhancingDiffusion -Contrast 5 -Time 5", "$grey | Invoke-MumfordShah -Alpha 0.05 -Beta 0.03",
        "$colour | Remove-ImageBanding",
    ];

    public IEnumerable<Figure> Measure(Bench bench)
    {
        using var race = new Race(bench);
        foreach (string pipeline in Pipelines)
        {
            Figure figure = race.Against(pipeline, pipeline, "$grey | Invoke-GaussianFilter -Sigma 3", tries: 4);
            yield return figure with { Value = 1 / figure.Value, Format = "F1" };
        }
    }
}
