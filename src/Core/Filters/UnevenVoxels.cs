using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters;

/// <summary>
/// Applies a 3-D filter to a volume whose voxels are longer along one axis. A filter with a fixed window shortens it along
/// that axis. For the others, spacing alone does not say whether neighbouring slices help: a microscope's are far apart and
/// alike, and a thick MRI's are not. So both forms are tried on a sample, and the better is used.
/// </summary>
internal static class UnevenVoxels
{
    /// <summary>Voxels up to this many times as long as they are wide count as even.</summary>
    private const double Even = 1.25;

    /// <summary>From this ratio on, a filter that has no noise to be judged by goes slice by slice.</summary>
    private const double Thick = 2;

    /// <summary>The probe's size, and how much less error the 3-D form must show, both relative to the noise.</summary>
    private const double Probe = 0.3, Lead = 0.002;

    private static readonly Extent Sample = new(80, 80, 12);

    public static Raster Apply(IFilter filter, Raster input, VoxelSize? size, FilterContext context)
    {
        double[] sides = size is null ? [1, 1, 1] : [size.X, size.Y, size.Z];
        int axis = Array.LastIndexOf(sides, sides.Max());
        double gap = sides[axis] / ((sides.Sum() - sides[axis]) / 2);
        if (!input.IsVolume || gap <= Even)
        {
            return filter.Apply(input, context);
        }

        Raster turned = AxisSwap.WithSlices(input, axis, context.Work);
        context.Guide = context.Guide is null ? null : AxisSwap.WithSlices(context.Guide, axis, context.Work);
        bool whole = filter.HasFixedWindow
            || (filter is Denoiser denoiser && context.Guide is null ? Helps(denoiser, turned, gap, context.Work) : gap < Thick);
        context.SliceGap = gap;
        context.Work.Note(
            $"Voxels are {gap:G3} times as long along {"XYZ"[axis]}, and are filtered {(whole ? "in 3-D" : "slice by slice")}.");
        Raster result = whole ? filter.Apply(turned, context) : BySlice(filter, turned, context);
        foreach ((string name, Raster map) in context.Maps.ToArray())
        {
            context.AddMap(name, AxisSwap.WithSlices(map, axis, context.Work));
        }

        return ReferenceEquals(result, turned) ? input : AxisSwap.WithSlices(result, axis, context.Work);
    }

    /// <summary>It is recorded as one volume: with the pooled noise, and otherwise the middle slice's values.</summary>
    private static Raster BySlice(IFilter filter, Raster input, FilterContext context)
    {
        Raster[] slices = [.. Enumerable.Range(0, input.Depth).Select(input.Page)], results = new Raster[input.Depth];
        var contexts = new FilterContext[input.Depth];
        for (int z = 0; z < input.Depth; z++)
        {
            contexts[z] = new FilterContext(context.Work.Part(1.0 / input.Depth), context.WantsMaps)
            {
                Part = context.Part,
                Guide = context.Guide?.Page(z),
            };
            results[z] = filter.Apply(slices[z], contexts[z]);
        }

        FilterContext middle = contexts[input.Depth / 2];
        context.IdleReason = middle.IdleReason;
        foreach ((string name, object value) in middle.Parameters)
        {
            context.Record(name, name == nameof(Denoiser.NoiseSigma)
                ? Statistics.Pool(contexts.Select(each => (double)each.Parameters[name]))
                : value);
        }

        foreach (string name in middle.Maps.Keys)
        {
            context.AddMap(name, Raster.StackSpanning([.. contexts.Select(each => each.Maps[name])]));
        }

        // A slice that was left as it is must not be shared, since the caller may still write into the result.
        return results.SequenceEqual(slices) ? input : Raster.Stack(
            [.. results.Zip(slices, (result, slice) =>
                result == slice ? slice.Crop(new(0, 0, 0, slice.Width, slice.Height, 1)) : result)]);
    }

    /// <summary>
    /// Whether the 3-D form has the smaller error, by Stein's unbiased estimate: mean (u − f)² + 2σ²·div − σ². The divergence is
    /// the mean response of u to a small random change of f (Ramani, Blu and Unser, 2008).
    /// </summary>
    private static bool Helps(Denoiser filter, Raster input, double gap, Work work)
    {
        var quiet = new Work(work.Threads, cancellation: work.Cancellation);
        Raster sample = Busiest(input);
        double sigma = filter.NoiseSigma ?? NoiseEstimator.Measure(sample, NoiseDistribution.Gaussian, quiet).Map.Mean.Sigma;
        if (sigma <= NoiseProfile.Negligible)
        {
            return false;
        }

        var random = new Random(1);
        double deviation = sigma * input.Range.Level, step = Probe * deviation;
        Raster probed = new(sample.Size, sample.Channels, sample.Range,
            [.. sample.Planes.Select(
                plane => plane.Map(value => (float)(value + (random.Next(2) == 0 ? step : -step))))]);
        Denoiser trial = filter with { NoiseSigma = sigma, Noise = null, Distribution = NoiseDistribution.Gaussian };
        return Risk(raster => trial.Apply(raster, new(quiet) { SliceGap = gap })) < Risk(
            raster => BySlice(trial, raster, new(quiet))) - Lead;

        double Risk(Func<Raster, Raster> run)
        {
            (Raster plain, Raster moved, double sum) = (run(sample), run(probed), 0);
            for (int plane = 0; plane < sample.Planes.Count; plane++)
            {
                (Plane<float> f, Plane<float> g, Plane<float> u, Plane<float> v) =
                    (sample.Planes[plane], probed.Planes[plane], plain.Planes[plane], moved.Planes[plane]);
                for (int i = 0; i < f.Length; i++)
                {
                    sum += Math.Pow((u[i] - f[i]) / deviation, 2) + (2 * ((g[i] - f[i]) / step) * ((v[i] - u[i]) / step));
                }
            }

            return sum / (sample.Size.Count * sample.Channels);
        }
    }

    /// <summary>Of nine places halfway through the slices, the one with most in it. Empty ones would always favour 3-D.</summary>
    private static Raster Busiest(Raster input)
    {
        Extent size = new(Math.Min(Sample.X, input.Width), Math.Min(Sample.Y, input.Height), Math.Min(Sample.Z, input.Depth));
        Extent room = new(input.Width - size.X, input.Height - size.Y, input.Depth - size.Z);
        return Enumerable.Range(0, 9)
            .Select(i => input.Crop(
                new(room.X * (1 + (i % 3)) / 4, room.Y * (1 + (i / 3)) / 4, room.Z / 2, size.X, size.Y, size.Z)))
            .MaxBy(crop => crop.Plane(0, size.Z / 2) is var plane && plane.Average() is var mean
                ? plane.Sum(v => Math.Abs((double)v - mean))
                : 0)!;
    }
}
