namespace EdgeSmoothing.Cmdlets;

/// <summary>For names and paths. Given a script block, PowerShell would pass on its code as the name.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class PlainTextAttribute : ArgumentTransformationAttribute
{
    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData) =>
        ((inputData as PSObject)?.BaseObject ?? inputData) is ScriptBlock
            ? throw new ArgumentTransformationMetadataException(
                "Give text, not a script block. Export-Image -RelativeTo mirrors folders; "
                + "for a name of your own for each image, call Export-Image within ForEach-Object.")
            : inputData;
}
