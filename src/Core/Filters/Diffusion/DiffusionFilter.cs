namespace EdgeSmoothing.Filters.Diffusion;

/// <summary>One thread's explicit time step, with the scratch it needs.</summary>
internal interface IDiffusionStep
{
    /// <summary>
    /// Fills a region of <paramref name="next"/>. <paramref name="now"/> is valid for the step's reach around it.
    /// </summary>
    void Advance(Block now, Block next, Tile region);
}

/// <summary>One thread's blocks all have one shape, so that a kernel finds a pixel at the same offset in each.</summary>
internal readonly record struct StepScratch(Scratch Memory, Extent Size, Extent Halo)
{
    public Block NewBlock(int channels) => new(Memory, channels, Size, Halo);
}

/// <summary>
/// A filter that follows du/dt = div(D·∇u) in explicit steps. A mirrored image stays mirrored under every such scheme here,
/// so nothing flows through the border and the steps need no border cases.
/// </summary>
internal abstract record DiffusionFilter : ClassicDenoiser
{
    public const double MaxTime = 100_000, MinTimeStep = 0.001;

    /// <summary>The longest stable step of a scheme with four neighbours, and of one with six.</summary>
    public const double StableStep = 0.25, StableVolumeStep = 1.0 / 6;

    /// <summary>
    /// A step is bound by memory, so a tile takes several while it is in cache. Each uses up some of the tile's halo, and
    /// beyond this width the halo costs more than the reloading that it saves.
    /// </summary>
    private const int WidestHalo = 14, WidestVolumeHalo = 3;

    /// <summary>
    /// A second pass needs a second raster, and the first touch of that memory costs more than a halo this wide.
    /// </summary>
    private const int SinglePassHalo = 40;

    /// <summary>
    /// With the widest halo, rows just fill whole vectors, and a step's planes about fill the cache. The tile for a single pass
    /// is squarer, since its halo is wider.
    /// </summary>
    private static readonly Extent GreyTile = new(448, 128, 1), ColorTile = new(224, 96, 1), VolumeTile = new(128, 48, 24),
        SinglePassTile = new(336, 200, 1);

    /// <summary>How long to diffuse, in squared pixels; null to derive it from the noise.</summary>
    public double? Time { get; init; }

    /// <summary>The longest step to take. The time is divided into equal ones.</summary>
    public double? TimeStep { get; init; }

    /// <param name="reach">How far one step looks, in pixels.</param>
    /// <param name="createStep">Takes a thread's scratch and the length of a step.</param>
    protected Raster Evolve(
        Raster input,
        FilterContext context,
        double time,
        double defaultStep,
        int reach,
        Func<StepScratch, float, IDiffusionStep> createStep)
    {
        // The limit is rounded as the message prints it, so that typing it works.
        VolumeLimit.Check(input, nameof(TimeStep), TimeStep ?? 0, Math.Round(StableVolumeStep, 6), " for stability");
        double longest = Math.Min(TimeStep ?? defaultStep, input.IsVolume ? StableVolumeStep : double.MaxValue);
        int steps = (int)Math.Ceiling((context.Record(nameof(Time), time) / longest) - 1e-9);
        if (steps <= 0)
        {
            return input;
        }

        float tau = (float)context.Record(nameof(TimeStep), time / steps);
        (int perPass, Extent tileLimit) = Plan(input, steps, reach);
        var grid = new TileGrid(input.Size, tileLimit);
        var rasters = new RasterRelay(input);
        for (int left = steps, passes = (steps + perPass - 1) / perPass; passes > 0; passes--)
        {
            int count = left / passes;
            Extent halo = Extent.Radius(count * reach, input.IsVolume);
            (Raster source, Raster target) = rasters.Next();
            Scheduler.ForEachTile(context.Work.Part((double)count / steps), grid, memory =>
            {
                var scratch = new StepScratch(memory, grid.TileSize, halo);
                Block now = scratch.NewBlock(input.Channels), next = scratch.NewBlock(input.Channels);
                IDiffusionStep step = createStep(scratch, tau);
                return tile =>
                {
                    now.Load(source, tile);
                    for (int later = count - 1; later >= 0; later--)
                    {
                        step.Advance(now, next, tile.AtOrigin().Grow(Extent.Radius(later * reach, input.IsVolume)));
                        (now, next) = (next, now);
                    }

                    now.StoreResult(source, target, tile);
                };
            });
            left -= count;
        }

        return rasters.Latest;
    }

    /// <summary>How many steps a tile takes at once, and how large it is.</summary>
    private static (int Steps, Extent Tile) Plan(Raster input, int steps, int reach) =>
        input.IsVolume ? (Math.Max(1, WidestVolumeHalo / reach), VolumeTile)
        : (long)steps * reach is > WidestHalo and <= SinglePassHalo ? (steps, SinglePassTile)
        : (Math.Max(1, WidestHalo / reach), input.Channels == 1 ? GreyTile : ColorTile);
}
