namespace EdgeSmoothing.Cmdlets;

/// <summary>The base of cmdlets that write files. Their first position belongs to -Destination, and not to the input.</summary>
public abstract class ExportCommand : ImageCommand
{
    private protected ExportCommand()
    {
    }

    [Parameter(Mandatory = true, ValueFromPipeline = true, ParameterSetName = InputObjectSet, HelpMessage = InputPrompt)]
    public sealed override object[] InputObject { get; set; } = [];

    [Parameter(Mandatory = true, ParameterSetName = PathSet, HelpMessage = InputPrompt)]
    [SupportsWildcards]
    public sealed override string[] Path { get; set; } = [];

    [Parameter(Mandatory = true, Position = 0, HelpMessage = "Where to write.")]
    public string Destination { get; set; } = "";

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
