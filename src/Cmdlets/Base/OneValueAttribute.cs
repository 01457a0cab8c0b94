using System.Collections;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// For enum parameters. Given a list, PowerShell combines the numbers behind the names as if they were flags, so that
/// -Format Jpeg, Tiff would quietly mean WebP. A parameter that is itself a list takes one name in each element.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OneValueAttribute : ArgumentTransformationAttribute
{
    public bool InEachElement { get; set; }

    /// <summary>One that scripts for version 1.0 may use, and that would now fit a newer value too.</summary>
    public string? Abbreviation { get; set; }

    public string? StandsFor { get; set; }

    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData)
    {
        object? value = (inputData as PSObject)?.BaseObject ?? inputData;
        string[] names = [.. (value as IList ?? new[] { value }).Cast<object?>().Select(item => $"{item}")];
        bool hasComma = names.Any(name => name.Contains(','));
        if (InEachElement)
        {
            // 'Texture, Scale' in one string, as from a command line or a CSV file, is a list too.
            return hasComma ? string.Join(',', names).Split(',', StringSplitOptions.TrimEntries) : inputData;
        }

        return names.Length > 1 || hasComma
            ? throw new ArgumentTransformationMetadataException($"Give one value, not '{string.Join(", ", names)}'.")
            : names is [var name] && name.Equals(Abbreviation, StringComparison.OrdinalIgnoreCase) ? StandsFor : inputData;
    }
}
