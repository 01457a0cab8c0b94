using EdgeSmoothing.Decomposition;
using EdgeSmoothing.Filters;
using EdgeSmoothing.Filters.Adaptive;
using EdgeSmoothing.Filters.Global;
using EdgeSmoothing.Filters.Local;
using EdgeSmoothing.Filters.NonLocal;
using EdgeSmoothing.Filters.Variational;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsCommon.Split, "StructureTexture", DefaultParameterSetName = PathSet)]
[OutputType(typeof(ImageDecomposition))]
public sealed class SplitStructureTextureCommand : ImageCommand
{
    private static readonly Dictionary<DecompositionMethod, string[]> OwnParameters = new()
    {
        [DecompositionMethod.RegionCovariance] = [nameof(Model), nameof(PatchRadius), nameof(SearchRadius), nameof(Bandwidth)],
        [DecompositionMethod.AdaptiveWindow] =
        [
            nameof(NoiseSigma), nameof(Strength), nameof(MaxRadius), nameof(Lambda), nameof(Threshold), nameof(Kernel),
            nameof(Tolerance),
        ],
        [DecompositionMethod.TotalVariation] = [nameof(Weight), nameof(Tolerance)],
        [DecompositionMethod.RollingGuidance] = [nameof(Sigma), nameof(RangeSigma), nameof(Iterations)],
        [DecompositionMethod.Wls] = [nameof(Lambda), nameof(RangeSigma)],
        [DecompositionMethod.L0] = [nameof(Lambda)],
    };

    private Splitter? _splitter;

    /// <summary>
    /// The alias is an abbreviation that scripts for version 1.0 may use, and that would now fit -Iterations too.
    /// </summary>
    [Parameter(
        Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = InputObjectSet, HelpMessage = InputPrompt)]
    [Alias("I")]
    public override object[] InputObject { get; set; } = [];

    [Parameter, OneValue(Abbreviation = "R", StandsFor = nameof(DecompositionMethod.RegionCovariance))]
    public DecompositionMethod Method { get; set; }

    [Parameter, OneValue]
    public RegionCovarianceModel Model { get; set; } = RegionCovarianceModel.KullbackLeibler;

    [Parameter, ValidateCount(1, Splitter.MaxLayers), ValidateRange(1, RegionCovarianceFilter.MaxPatchRadius)]
    public int[] PatchRadius { get; set; } = [RegionCovarianceFilter.DefaultPatchRadius];

    [Parameter, ValidateRange(1, RegionCovarianceFilter.MaxSearchRadius)]
    public int SearchRadius { get; set; } = RegionCovarianceFilter.DefaultSearchRadius;

    [Parameter, ValidateRange(RegionCovarianceFilter.MinBandwidth, RegionCovarianceFilter.MaxBandwidth)]
    public double? Bandwidth { get; set; }

    [Parameter, ValidateRange(0.0, Denoiser.MaxNoiseSigma)]
    public double? NoiseSigma { get; set; }

    [Parameter, ValidateRange(0.0, Denoiser.MaxStrength)]
    public double Strength { get; set; } = 1;

    [Parameter, ValidateRange(1, AdaptiveWindowFilter.LargestRadius)]
    public int? MaxRadius { get; set; }

    [Parameter, ValidateRange(0.0, WlsFilter.MaxLambda)]
    public double? Lambda { get; set; }

    [Parameter, ValidateRange(AdaptiveWindowFilter.MinThreshold, AdaptiveWindowFilter.MaxThreshold)]
    public double? Threshold { get; set; }

    [Parameter, OneValue]
    public AdaptiveWindowKernel Kernel { get; set; }

    [Parameter, ValidateRange(0.0, TotalVariationFilter.MaxWeight)]
    public double? Weight { get; set; }

    [Parameter, ValidateRange(0.0, TotalVariationFilter.MaxTolerance)]
    public double? Tolerance { get; set; }

    [Parameter, ValidateRange(0.0, BilateralFilter.MaxSigma)]
    public double Sigma { get; set; } = RollingGuidanceFilter.DefaultSigma;

    [Parameter, ValidateRange(0.0, BilateralFilter.MaxRangeSigma)]
    public double? RangeSigma { get; set; }

    [Parameter, ValidateRange(1, RollingGuidanceFilter.MaxIterations)]
    public int Iterations { get; set; } = RollingGuidanceFilter.DefaultIterations;

    private Splitter Splitter => _splitter ??= CreateSplitter();

    protected override void BeginProcessing() => _ = Splitter;

    private protected override void ProcessImage(Image image)
    {
        (Splitter splitter, string name) = (Splitter, CommandName);
        Emit("split", image, work => splitter.Split(image, name, work));
    }

    private Splitter CreateSplitter()
    {
        foreach (string name in OwnParameters.Values.SelectMany(names => names).Except(OwnParameters[Method]))
        {
            string owners = string.Join(" or ", OwnParameters.Keys.Where(method => OwnParameters[method].Contains(name)));
            RejectIf(WasGiven(name), $"-{name} belongs to -Method {owners}, and the method is {Method}.");
        }

        return Method switch
        {
            DecompositionMethod.AdaptiveWindow => ByAdaptiveWindow(),
            DecompositionMethod.TotalVariation => ByTotalVariation(),
            DecompositionMethod.RollingGuidance =>
                Splitter.By(
                    Method, new RollingGuidanceFilter { Sigma = Sigma, RangeSigma = RangeSigma, Iterations = Iterations }),
            DecompositionMethod.Wls =>
                Splitter.By(Method, new WlsFilter { Lambda = Lambda ?? WlsFilter.DefaultLambda, RangeSigma = RangeSigma }),
            DecompositionMethod.L0 => Splitter.By(Method, new L0Filter { Lambda = LambdaWithin(0, L0Filter.MaxLambda) }),
            _ => ByRegionCovariance(),
        };
    }

    private double? LambdaWithin(double least, double most)
    {
        RejectIf(
            Lambda < least
                || Lambda > most, FormattableString.Invariant($"With -Method {Method}, -Lambda is {least} to {most}."));
        return Lambda;
    }

    private Splitter ByRegionCovariance()
    {
        RejectIf(
            PatchRadius.Zip(PatchRadius.Skip(1)).Any(pair => pair.Second < pair.First),
            "-PatchRadius must run from the finest scale to the coarsest, as in 2, 4, 6.");
        var filter = new RegionCovarianceFilter { Model = Model, SearchRadius = SearchRadius, Bandwidth = Bandwidth };
        return Splitter.ByRegionCovariance(filter, PatchRadius);
    }

    private Splitter ByAdaptiveWindow()
    {
        RejectIf(Tolerance > 1, "With -Method AdaptiveWindow, -Tolerance is a share from 0 to 1.");
        return Splitter.ByAdaptiveWindow(new AdaptiveWindowFilter
        {
            NoiseSigma = NoiseSigma,
            Strength = Strength,
            MaxRadius = MaxRadius,
            Lambda = LambdaWithin(AdaptiveWindowFilter.MinLambda, AdaptiveWindowFilter.MaxLambda),
            Threshold = Threshold,
            Kernel = Kernel,
            Tolerance = Tolerance ?? AdaptiveWindowFilter.DefaultTolerance,
        });
    }

    private Splitter ByTotalVariation()
    {
        const double Least = TotalVariationFilter.MinTolerance, Most = TotalVariationFilter.MaxTolerance;
        RejectIf(
            Tolerance < Least,
            FormattableString.Invariant($"With -Method TotalVariation, -Tolerance is {Least:F6} to {Most} levels."));
        return Splitter.By(Method, new CartoonFilter { Weight = Weight, Tolerance = Tolerance });
    }
}
