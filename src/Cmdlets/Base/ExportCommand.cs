namespace EdgeSmoothing.Cmdlets;

/// <summary>The base of cmdlets that write files. Their first position belongs to -Destination, and not to the input.</summary>
public abstract class ExportCommand : ImageCommand
{
    private protected ExportCommand()
    {
    }

    /// <summary>
    /// The aliases are abbreviations that scripts for version 1.0 may use, and that would now fit -InPlace too.
    /// </summary>
    [Parameter(Mandatory = true, ValueFromPipeline = true, ParameterSetName = InputObjectSet, HelpMessage = InputPrompt)]
    [Alias("I", "In", "Inp")]
    public sealed override object[] InputObject { get; set; } = [];

    [Parameter(Mandatory = true, ParameterSetName = PathSet, HelpMessage = InputPrompt)]
    [SupportsWildcards]
    public sealed override string[] Path { get; set; } = [];

    public abstract string Destination { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    /// <summary>With -PassThru, emits a file as Get-Item would, so that it binds to any cmdlet downstream.</summary>
    private protected void PassOn(string path)
    {
        if (PassThru)
        {
            WriteObject(InvokeProvider.Item.Get([path], force: true, literalPath: true), enumerateCollection: true);
        }
    }
}
