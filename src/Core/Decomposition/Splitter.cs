using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Adaptive;
using EdgeSmoothing.Filters.NonLocal;
using static EdgeSmoothing.ImageDecomposition;

namespace EdgeSmoothing.Decomposition;

/// <summary>
/// Splits an image by smoothing it in stages: what a stage removes is a layer, and what is left is the structure.
/// </summary>
internal sealed class Splitter
{
    public const int MaxLayers = 8;

    private readonly DecompositionMethod _method;
    private readonly Func<Image, IFilter[]> _stages;
    private readonly IFilter? _denoiser;

    /// <param name="stages">Each smooths the result of the one before.</param>
    /// <param name="denoiser">What this removes from the image is noise, and is kept out of the texture.</param>
    private Splitter(DecompositionMethod method, Func<Image, IFilter[]> stages, IFilter? denoiser = null) =>
        (_method, _stages, _denoiser) = (method, stages, denoiser);

    public static Splitter ByRegionCovariance(RegionCovarianceFilter filter, IEnumerable<int> patchRadii) =>
        new(DecompositionMethod.RegionCovariance, _ => [.. patchRadii.Select(radius => filter with { PatchRadius = radius })]);

    /// <summary>One noise level for the whole image removes the noise alone. A local one takes texture for noise too.</summary>
    public static Splitter ByAdaptiveWindow(AdaptiveWindowFilter filter) => new(
        DecompositionMethod.AdaptiveWindow,
        image => [ForStructure(filter, image.IsVolume)],
        filter with { NoiseModel = AdaptiveNoiseModel.Global });

    /// <summary>For a method whose structure is simply its filter's result.</summary>
    public static Splitter By(DecompositionMethod method, IFilter filter) => new(method, _ => [filter]);

    /// <param name="stepName">What the step is called in the parts' history.</param>
    public ImageDecomposition Split(Image image, string stepName, Work work)
    {
        IFilter[] stages = _stages(image);
        Work share = work.Part(1.0 / (stages.Length + (_denoiser is null ? 0 : 1))), brief = work.Part(0);
        Raster denoised = _denoiser is null ? image.Pixels : FilterRunner.Run(_denoiser, image, stepName, share).Pixels;
        List<Raster> layers = [];
        List<HistoryStep> steps = [];
        Image smooth = image;
        foreach (IFilter stage in stages)
        {
            Raster before = layers.Count == 0 ? denoised : smooth.Pixels;
            smooth = FilterRunner.Run(stage, smooth, stepName, share);
            layers.Add(SignedLayer.Between(before, smooth.Pixels, image, brief));
            steps.Add(smooth.History[^1]);
        }

        HistoryStep step = Summarize(steps);
        Image texture =
            Part(TextureName, layers.Count == 1 ? layers[0] : SignedLayer.Between(denoised, smooth.Pixels, image, brief));
        return new ImageDecomposition(
            image,
            _method,
            Part(StructureName, smooth.Pixels, signed: false),
            texture,
            layers.Count == 1 ? [texture] : [.. layers.Select((layer, i) => Part(LayerName(i), layer))],
            _denoiser is null ? null : Part(NoiseName, SignedLayer.Between(image.Pixels, denoised, image, brief)));

        Image Part(string name, Raster pixels, bool signed = true)
        {
            ImageInfo info = image.After(step, pixels).Info.AsPart(name);

            // A difference has neither the source's zero nor its mark for no data.
            ImageMetadata? metadata =
                signed && info.Metadata is { } own ? own with { Calibration = null, NoData = null } : info.Metadata;
            return new Image(pixels, info with { IsSigned = signed || info.IsSigned, Metadata = metadata });
        }
    }

    /// <summary>
    /// The denoiser's limits suit noise, which a small window averages away. Stripes and fibres run right through
    /// such a window, so under those limits many would be kept as edges.
    /// </summary>
    private static AdaptiveWindowFilter ForStructure(AdaptiveWindowFilter filter, bool volume) => filter with
    {
        NoiseModel = AdaptiveNoiseModel.Local,
        Lambda = filter.Lambda ?? ((volume ? 8 : 6) * (filter.Kernel == AdaptiveWindowKernel.Huber ? 1 : 2)),
        Threshold = filter.Threshold ?? 40,
    };

    /// <summary>One step for all the stages. A value that differs between them becomes a list.</summary>
    private HistoryStep Summarize(List<HistoryStep> steps)
    {
        var parameters = new Dictionary<string, object> { ["Method"] = _method };
        foreach (string name in steps[0].Parameters.Keys)
        {
            object[] values = [.. steps.Select(step => step.Parameters[name])];
            parameters[name] = values.Distinct().Count() == 1 ? values[0] : values;
        }

        return new HistoryStep(steps[0].Name, parameters);
    }
}
