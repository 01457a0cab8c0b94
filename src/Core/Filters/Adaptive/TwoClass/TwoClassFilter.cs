using EdgeSmoothing.Noise;
using MathNet.Numerics.Distributions;

namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// Two-class smoothing: a window is either homogeneous, and gives its mean, or holds two classes, and gives the mean of
/// the pixel's own. One radius is the paper's filter; several are the variable window that it proposes.
/// <see cref="TwoClassWorker"/> takes the steps.
/// </summary>
internal sealed record TwoClassFilter : SingleLevelDenoiser
{
    /// <summary>The summed tables are doubles: four planes for grey, and fifteen for colour.</summary>
    private static readonly Extent GreyTile = new(208, 80, 1), ColorTile = new(128, 64, 1), VolumeTile = new(64, 32, 16);

    public const int MaxRadius = 30;
    public const int MaxRadii = 16;
    public const int DefaultAgreement = 3;
    public const double DefaultSignificance = 0.05;

    /// <summary>Null for a variable window, or for the paper's smallest if <see cref="MinAgreement"/> is given.</summary>
    public IReadOnlyList<int>? Radius { get; init; }

    public TwoClassClassifier Classifier { get; init; }

    /// <summary>The chance that a homogeneous window is taken for two classes.</summary>
    public double Significance { get; init; } = DefaultSignificance;

    /// <summary>How many of every 8 neighbours must be in a pixel's class for it to stay there. Only for one radius.</summary>
    public int? MinAgreement { get; init; }

    public override bool FiltersVolumes => true;

    protected override Raster Filter(Raster input, NoiseProfile noise, FilterContext context)
    {
        int[] defaults = MinAgreement is not null ? [3] : input.IsVolume ? [1, 2, 4] : [1, 2, 5, 10];
        int[] radii = [.. (Radius ?? defaults).Distinct().Order()];
        context.Record<object>(nameof(Radius), radii.Length == 1 ? radii[0] : radii);
        context.Record(nameof(Classifier), Classifier);
        context.Record(nameof(Significance), Significance);
        int agreement = radii.Length == 1 ? context.Record(nameof(MinAgreement), MinAgreement ?? DefaultAgreement) : 0;

        Raster? maps = context.WantsMaps ? Planes.Filled(input.Size, 0).AppendChannels(Planes.Filled(input.Size, 1)) : null;
        Raster output = input;
        if (!noise.IsNegligible)
        {
            // Each channel may be the one that is split, so all have the same noise.
            var units = NoiseUnits.Of(noise, chromaNoise: 1);
            var plan = new TwoClassPlan(units, [.. radii.Select(radius => Window(radius, input))], Classifier, agreement);
            Extent tile = input.IsVolume ? VolumeTile : input.Channels == 1 ? GreyTile : ColorTile;
            var grid = new TileGrid(input.Size, tile);
            output = input.AllocateLike();
            Scheduler.ForEachTile(context.Work, grid, scratch =>
                new TwoClassWorker(plan, input, output, maps, grid.TileSize, scratch, context.Work.Cancellation).Process);
        }

        if (maps is not null)
        {
            context.AddMap("TwoClasses", maps.AsMap(0, white: 1));
            context.AddMap("WindowSize", maps.AsMap(1, white: (2 * radii[^1]) + 1));
        }

        return output;
    }

    /// <summary>N·S² is chi-square with N − 1 degrees in a homogeneous window. Colour channels share the significance.</summary>
    private TwoClassWindow Window(int radius, Raster input)
    {
        int count = (int)Math.Pow((2 * radius) + 1, input.IsVolume ? 3 : 2);
        double limit = ChiSquared.InvCDF(count - 1, 1 - (Significance / input.Channels)) / count;

        // Two classes need some variance beyond the noise's to be told apart.
        return new(Extent.Radius(radius, input.IsVolume), count, (float)Math.Max(limit, 1.001));
    }
}

/// <param name="Limit">The largest variance, in noise variances, at which the window is homogeneous.</param>
internal readonly record struct TwoClassWindow(Extent Reach, int Count, float Limit);

/// <summary>A <see cref="TwoClassFilter"/> with every constant fixed. Its windows grow.</summary>
internal sealed record TwoClassPlan(NoiseUnits Units, TwoClassWindow[] Windows, TwoClassClassifier Classifier, int MinAgreement);
