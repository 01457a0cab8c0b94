using EdgeSmoothing.Filters.NoiseRemoval;
using OpenCvSharp;

namespace EdgeSmoothing.Benchmarks;

internal sealed class NoiseRemovalSpeed : IBenchmark
{
    public IEnumerable<Figure> Measure(FreshShell shell)
    {
        yield return Against(NoiseRemovalEffort.Fast, must: 4, aim: null, rounds: 2);
        yield return Against(NoiseRemovalEffort.Balanced, must: 0.7, aim: 2, rounds: 2);
        yield return Against(NoiseRemovalEffort.Best, must: 0.1, aim: null, rounds: 1);
    }

    private static Figure Against(NoiseRemovalEffort effort, double must, double? aim, int rounds)
    {
        var filter = new NoiseRemovalFilter { Effort = effort };
        using Mat source = Race.ToMat(Race.Color, MatType.CV_8U), target = new();
        return Race.Against(
            $"{effort}, colour, noise measurement included",
            () => Race.Seconds(() => Race.Color.Through(filter)),
            () => Race.Seconds(() => Race.OpenCvNlMeans(source, target)),
            must,
            aim,
            rounds);
    }
}
