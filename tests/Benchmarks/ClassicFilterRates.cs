using EdgeSmoothing.Filters.Diffusion;
using EdgeSmoothing.Filters.Local;
using EdgeSmoothing.Filters.Variational;

namespace EdgeSmoothing.Benchmarks;

/// <summary>
/// Pixels a second beside a plain copy of the image, which no filter that makes one pass through memory can beat.
/// </summary>
internal sealed class ClassicFilterRates : IBenchmark
{
    public IEnumerable<Figure> Measure(FreshShell shell)
    {
        yield return Rate("Copy, grey", Copier(Race.Grey.Pixels));
        yield return Rate("Copy, colour", Copier(Race.Color.Pixels));
        yield return Rate("Gaussian, sigma 3", new GaussianFilter { Sigma = 3 });
        foreach (int radius in (int[])[1, 2, 7, 8, 32, 128])
        {
            yield return Rate($"Median, radius {radius}", new MedianFilter { Radius = radius });
        }

        var bilateral = new BilateralFilter { Sigma = 20, RangeSigma = 30 };
        yield return Rate("Bilateral, radius 5, colour", bilateral with { Sigma = 2, Radius = 5 }, Race.Color);
        yield return Rate("Bilateral, sigma 20, grid", bilateral);
        yield return Rate("Bilateral, sigma 20, colour, sampled", bilateral, Race.Color);

        var peronaMalik = new PeronaMalikFilter { Contrast = 10, Time = 5, Sigma = 0 };
        yield return Rate("Linear diffusion", new LinearDiffusionFilter { Time = 2.5 }, steps: 20);
        yield return Rate("Perona-Malik, sigma 0", peronaMalik, steps: 20);
        yield return Rate("Perona-Malik, sigma 0, colour", peronaMalik, Race.Color, steps: 20);
        yield return Rate("Perona-Malik, sigma 0.6, colour", peronaMalik with { Sigma = 0.6 }, Race.Color, steps: 20);
        yield return Rate("Edge-enhancing diffusion", new EdgeEnhancingFilter { Contrast = 5, Time = 5 }, steps: 20);

        var rof = new TotalVariationFilter { Weight = 19 };
        yield return Rate("ROF, weight 19", rof, steps: (int)Race.Grey.Through(rof).History[^1].Parameters["Iterations"]);
        var mumfordShah = new MumfordShahFilter { Alpha = 0.05, Beta = 0.03 };
        yield return Rate("Mumford-Shah", mumfordShah, steps: 6 * mumfordShah.Rounds);
        foreach (EdgeContext context in Enum.GetValues<EdgeContext>())
        {
            yield return Rate($"Mumford-Shah, {context}", mumfordShah with { Context = [context], Rounds = 5 }, steps: 6 * 5);
        }
    }

    private static Figure Rate(string name, IFilter filter, Image image = null, int steps = 1) =>
        Rate(steps > 1 ? $"{name}: each of {steps} steps" : name, () => (image ?? Race.Grey).Through(filter), steps);

    private static Figure Rate(string name, Action action, int steps = 1)
    {
        int rounds = Race.Seconds(action) switch { < 0.05 => 12, < 0.3 => 3, _ => 1 };
        double seconds = Enumerable.Range(0, rounds).Min(_ => Race.Seconds(action));
        double megapixels = steps * 1e-6 * Race.Side * Race.Side;
        return new(name, megapixels / seconds, "MP/s", Reference: $"{1000 * seconds:F1} ms") { Format = "F0" };
    }

    /// <summary>The target is made once, so that the copy does not pay for fresh memory.</summary>
    private static Action Copier(Raster source)
    {
        Raster target = source.AllocateLike();
        return () => Scheduler.ForEachRow(new Work(), source.Size, (y, z) =>
        {
            for (int channel = 0; channel < source.Channels; channel++)
            {
                source.Row(channel, y, z).CopyTo(target.Row(channel, y, z));
            }
        });
    }
}
