using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters;

/// <summary>
/// A denoiser whose method knows one level of noise. Where the noise is uneven, the image is evened out for it: with b a smooth
/// base and ρ the local noise over the typical, it filters b + (f − b) / ρ, and its result u becomes b + ρ·(u − b).
/// </summary>
internal abstract record SingleLevelDenoiser : Denoiser
{
    /// <summary>Noise is even if the ninth tenth of the cells has less than this many times the first.</summary>
    private const double EvenRatio = 1.5;

    /// <summary>The least ρ. Raising a quiet area further would steepen its slopes more than it helps.</summary>
    private const float Quietest = 0.25f;

    /// <summary>
    /// ρ is smoothed across slices, where it would otherwise jump from one to the next, and the base all round.
    /// </summary>
    private static readonly Extent RatioReach = new(0, 0, 2), BaseReach = new(2, 2, 8);

    /// <summary>False when every parameter that the noise would choose is given. It is then not measured.</summary>
    protected virtual bool NeedsNoise => true;

    /// <summary>False when evening out would do nothing, or change the meaning of a contrast that was given.</summary>
    protected virtual bool FollowsMap => true;

    public sealed override Raster Apply(Raster input, FilterContext context)
    {
        if (!NeedsNoise)
        {
            return Filter(input, NoiseProfile.White(0, input.Channels), context);
        }

        NoiseModel model = ResolveNoise(input, context);
        Raster result = FilterEvenly(input, model, context);
        if (model.Photons is { } photons && FollowsMap && context.Guide is null && !ReferenceEquals(result, input))
        {
            // Counts are skewed, and a filter that seeks the most usual value nearby would darken them.
            LightKeeper.Apply(
                input, result, (float)(input.Range.Low + (photons.Offset * input.Range.Level)), hot: null, context.Work.Part(0));
        }

        return result;
    }

    /// <summary>As <see cref="IFilter.Apply"/>, against noise that is the same everywhere and includes the strength.</summary>
    protected abstract Raster Filter(Raster input, NoiseProfile noise, FilterContext context);

    private Raster FilterEvenly(Raster input, NoiseModel model, FilterContext context)
    {
        NoiseMap map = model.Map;
        NoiseProfile typical = model.ToFilter(NoiseMap.Even(map.Typical), Strength).Typical;
        if (!HasWork(model, context) || !FollowsMap || context.Guide is not null
            || map.Quantile(0.9) <= EvenRatio * map.Quantile(0.1))
        {
            return Filter(input, typical, context);
        }

        Work brief = context.Work.Part(0);
        CellSurface ratio =
            map.Sigmas.Smoothed(RatioReach).Select(sigma => Math.Max(Quietest, (float)(sigma / map.Typical.Sigma)));
        CellSurface[] bases =
            [.. Enumerable.Range(0, input.Channels).Select(c => CellMeans.Of(input, c, brief).Smoothed(BaseReach))];
        var even =
            new Raster(input.Size, input.Channels, input.Range, [.. input.AllocateLike().Planes]) { Hidden = input.Hidden };
        SurfaceRows.Apply(input, even, c => (default(EvenOut), bases[c], ratio), brief);
        Raster result = Filter(even, typical, context);
        if (ReferenceEquals(result, even))
        {
            return input;
        }

        SurfaceRows.Apply(result, result, c => (default(PutBack), bases[c], ratio), brief);
        return result;
    }

    private readonly struct EvenOut : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T basis, T ratio)
            where T : struct, IVector<T> => basis + ((sample - basis) / ratio);
    }

    private readonly struct PutBack : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T sample, T basis, T ratio)
            where T : struct, IVector<T> => T.MultiplyAdd(sample - basis, ratio, basis);
    }
}
