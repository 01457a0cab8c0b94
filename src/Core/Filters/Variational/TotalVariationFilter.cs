using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Variational;

/// <summary>
/// Total variation smoothing: the minimiser of ½·|u − f|² + Weight·TV(u) (Rudin, Osher and Fatemi), or the TV flow, whose
/// implicit time steps are a chain of such problems.
/// </summary>
internal sealed record TotalVariationFilter : ClassicDenoiser
{
    public const double MaxWeight = 1000;
    public const double MinTolerance = 1e-6, MaxTolerance = 100;
    public const int FlowSteps = 10;

    /// <summary>
    /// The default tolerance is this share of the weight, so that faint data is solved as well as any, up to a limit.
    /// </summary>
    private const double ToleranceShare = 0.02, LoosestTolerance = 0.3;

    /// <summary>In levels; null to derive it from the noise.</summary>
    public double? Weight { get; init; }

    /// <summary>How long to run the flow, in levels times pixels. It replaces <see cref="Weight"/>.</summary>
    public double? Time { get; init; }

    /// <summary>The root-mean-square distance from the exact result, in levels, that the solver must prove.</summary>
    public double? Tolerance { get; init; }

    public override bool FiltersVolumes => true;

    protected override bool NeedsNoise => Time is null && Weight is null;

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context)
    {
        double total = Time is { } time
            ? context.Record(nameof(Time), time)
            : context.Record(nameof(Weight), Weight ?? WeightFor(MeasureScale(input, noise, context)));
        if (total < RofSolver.SmallestWeight)
        {
            return input;
        }

        int steps = Time is null ? 1 : FlowSteps, iterations = 0;
        double tolerance = context.Record(nameof(Tolerance), Tolerance ?? Math.Min(LoosestTolerance, ToleranceShare * total));
        double proven = 0;
        using var solver = new RofSolver(input, total / steps, context.Work.Part(0.05));
        for (int step = 0; step < steps; step++)
        {
            if (step > 0)
            {
                solver.TakeResultAsInput(context.Work.Part(0));
            }

            // A step never moves two images further apart, so the errors of a chain at most add up.
            (int used, double bound) = solver.Solve(tolerance / steps, context.Work.Part(0.9 / steps));
            (iterations, proven) = (iterations + used, proven + bound);
        }

        context.Record("Iterations", iterations);
        if (proven > tolerance)
        {
            context.Work.Warn($"The result is proven within {proven:G3} levels of exact, not the {tolerance:G3} asked for.");
        }

        return solver.Result(context.Work.Part(0.05));
    }

    private static double WeightFor(NoiseScale? scale) => scale is { } noise
        ? Math.Min(MaxWeight, noise.Between(grey: 0.74, color: 0.6) * noise.Level * Math.Sqrt(noise.Length))
        : 0;
}
