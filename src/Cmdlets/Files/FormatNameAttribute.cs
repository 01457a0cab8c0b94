using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Cmdlets;

/// <summary>Lets an extension stand for its format, as in -Format jpg.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class FormatNameAttribute : ArgumentTransformationAttribute
{
    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData) =>
        ((inputData as PSObject)?.BaseObject ?? inputData) is string name
            && Formats.FromExtension("." + name.TrimStart('.')) is { } format
            ? format
            : inputData;
}
