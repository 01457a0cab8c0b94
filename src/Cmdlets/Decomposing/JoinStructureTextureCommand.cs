using EdgeSmoothing.Decomposition;

namespace EdgeSmoothing.Cmdlets;

[Cmdlet(VerbsCommon.Join, "StructureTexture")]
[OutputType(typeof(Image))]
public sealed class JoinStructureTextureCommand : EdgeSmoothingCommand
{
    /// <summary>Takes any object, because PowerShell's own message for a wrong type does not say what to do.</summary>
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, HelpMessage = "What Split-StructureTexture emits.")]
    public PSObject[] InputObject { get; set; } = [];

    [Parameter, ValidateCount(1, Splitter.MaxLayers), ValidateRange(0.0, Joiner.MaxGain)]
    public double[] TextureGain { get; set; } = [1];

    [Parameter, ValidateRange(0.0, Joiner.MaxGain)]
    public double? NoiseGain { get; set; }

    protected override void ProcessRecord()
    {
        (var joiner, string name) = (new Joiner { TextureGain = TextureGain, NoiseGain = NoiseGain }, CommandName);
        foreach (PSObject item in InputObject)
        {
            if (item.BaseObject is ImageDecomposition parts)
            {
                Emit("join", parts.Source, work => joiner.Join(parts, name, work));
            }
            else
            {
                ImageException problem = ImageSources.FindLostPixels(item)
                    ?? new(ImageError.InvalidInput, "it is not a decomposition. Pipe it through Split-StructureTexture first");
                WriteError(Errors.ForItem("join", item.ToString(), problem, problem.Error));
            }
        }
    }
}
