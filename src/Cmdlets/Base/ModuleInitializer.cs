namespace EdgeSmoothing.Cmdlets;

/// <summary>Connects the private assemblies when PowerShell imports the module.</summary>
public sealed class ModuleInitializer : IModuleAssemblyInitializer
{
    public void OnImport() => PrivateAssemblies.Connect();
}
