using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.Variational;

/// <summary>
/// Ambrosio and Tortorelli's approximation of the Mumford-Shah model: a smooth image u and an edge field v that minimise
/// <code>
/// Σ Beta·(u − f)² + Alpha·v²·|∇u|² + (Rho / 2)·|∇v|² + (1 − v)² / (2·Rho)
/// </code>
/// in alternating sweeps. With a <see cref="Context"/>, u is smoothed under a corrected copy of v (after Erdem and Tari).
/// </summary>
internal sealed record MumfordShahFilter : ClassicDenoiser
{
    public const double MinWeight = 1e-9, MaxWeight = 1e12;
    public const double MinRho = 1e-4, MaxRho = 100, DefaultRho = 0.01;
    public const int DefaultRounds = 50, MaxRounds = 10_000;
    public const string EdgeMap = "EdgeField", FeedbackMap = "Feedback";

    /// <summary>
    /// The weight of smoothness, per squared level. Gradients above 1 / sqrt(2·Alpha·Rho) levels count as edges.
    /// </summary>
    public double? Alpha { get; init; }

    /// <summary>The weight of fidelity, per squared level. Smoothing reaches about sqrt(Alpha / Beta) pixels.</summary>
    public double? Beta { get; init; }

    /// <summary>The width of the edges in v, in pixels.</summary>
    public double Rho { get; init; } = DefaultRho;

    public int Rounds { get; init; } = DefaultRounds;

    public IReadOnlyCollection<EdgeContext> Context { get; init; } = [];

    public override bool FiltersVolumes => false;

    protected override bool NeedsNoise => Alpha is null || Beta is null;

    protected override bool FollowsMap => Alpha is null;

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context)
    {
        if (ResolveWeights(MeasureScale(input, noise, context)) is not var (alpha, beta))
        {
            AddBlankMaps(input, context);
            return input;
        }

        context.Record(nameof(Alpha), alpha);
        context.Record(nameof(Beta), beta);
        context.Record(nameof(Rho), Rho);
        context.Record(nameof(Rounds), Rounds);
        Work work = context.Work;
        var planes = new MumfordShahPlanes(input.Channels, Context);
        using var store = new RowStore(input.Size, planes.Count);
        using var scratch = new Scratch();
        store.Load(MumfordShahPlanes.F, input, work.Part(0));
        store.Load(planes.U, input, work.Part(0));
        Scheduler.ForEachRow(work.Part(0), input.Size, (y, _) => store.Row(planes.V, y).Fill(1));

        var sweeps = new MumfordShahSweeps(store, planes, alpha, beta, Rho, scratch);
        if (Context.Count == 0)
        {
            sweeps.RunRounds(Rounds, work);
        }
        else
        {
            context.Record(nameof(Context), string.Join('+', Context.Distinct().Order()));
            var feedback = new ContextFeedback(store, planes, Context, squaredThreshold: 1 / (2 * alpha * Rho));
            feedback.Prepare(work.Part(0.1));
            for (int round = 0; round < Rounds; round++)
            {
                sweeps.FindEdges(work.Part(0));
                feedback.Correct(work.Part(0.9 / Rounds));
                sweeps.Smooth(work.Part(0));
            }
        }

        foreach (string name in MapNames(context))
        {
            int plane = name == EdgeMap ? planes.V : planes.W;
            Raster map = Raster.Allocate(input.Size, 1, IntensityRange.Unit);
            Scheduler.ForEachRow(work.Part(0), input.Size, (y, _) => store.Row(plane, y).CopyTo(map.Row(0, y, 0)));
            context.AddMap(name, map);
        }

        Raster output = input.AllocateLike();
        Scheduler.ForEachRow(work.Part(0), input.Size, (y, _) =>
        {
            for (int channel = 0; channel < input.Channels; channel++)
            {
                Levels.ToSamples(
                    output.Row(channel, y, 0), input.Row(channel, y, 0), store.Row(planes.U + channel, y), input.Range);
            }
        });
        return output;
    }

    private (double Alpha, double Beta)? ResolveWeights(NoiseScale? scale)
    {
        if (Alpha is { } givenAlpha && Beta is { } givenBeta)
        {
            return (givenAlpha, givenBeta);
        }

        if (scale is not { } noise)
        {
            return null;
        }

        // With a threshold any nearer to the noise, its peaks would become edges and stay as specks.
        double threshold = noise.Level * Math.Max(1.3, 1.4 / Math.Sqrt(noise.Length));
        double reach = 1.35 * Math.Pow(noise.Length, 0.4);
        double alpha = Alpha ?? (1 / (2 * Rho * threshold * threshold));
        return (alpha, Beta ?? (alpha / (reach * reach)));
    }

    private string[] MapNames(FilterContext context) =>
        !context.WantsMaps ? [] : Context.Count == 0 ? [EdgeMap] : [EdgeMap, FeedbackMap];

    /// <summary>With nothing to do, v stays as it starts. Every page of a stack must still have its maps.</summary>
    private void AddBlankMaps(Raster input, FilterContext context)
    {
        foreach (string name in MapNames(context))
        {
            context.AddMap(name, Planes.Filled(input.Size, 1).AsMap(white: 1));
        }
    }
}

/// <summary>Where each field lies in the <see cref="RowStore"/>.</summary>
internal readonly struct MumfordShahPlanes(int channels, IReadOnlyCollection<EdgeContext> context)
{
    public const int F = 0;

    public int Channels => channels;

    public int U => channels;

    public int V => 2 * channels;

    /// <summary>The edge field that smoothing uses: v itself, unless there is a context.</summary>
    public int W { get; } = (2 * channels) + Math.Sign(context.Count);

    /// <summary>The texture measure, which is computed once.</summary>
    public int Texture => W + 1;

    public int Count { get; } = (2 * channels) + 1 + Math.Sign(context.Count) + (context.Contains(EdgeContext.Texture) ? 1 : 0);
}
