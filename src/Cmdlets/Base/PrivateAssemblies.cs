using System.Reflection;
using System.Runtime.Loader;

namespace EdgeSmoothing.Cmdlets;

/// <summary>
/// Loads the codecs and their packages apart from everything else in the shell, so that another module's copy of
/// ImageSharp can neither block ours nor replace it. Core is not in the private folder, so both sides share its types.
/// No type from here may appear in a cmdlet's signature: PowerShell reads those before this is connected.
/// </summary>
internal sealed class PrivateAssemblies : AssemblyLoadContext
{
    private static readonly Lazy<PrivateAssemblies> Instance = new(() => new PrivateAssemblies());

    private readonly string _folder = Path.Join(Path.GetDirectoryName(typeof(PrivateAssemblies).Assembly.Location), "private");

    private PrivateAssemblies()
        : base("EdgeSmoothing")
    {
        // The shared context is handed only what this module's own assemblies there refer to.
        string[] ours = [.. new[] { typeof(PrivateAssemblies), typeof(Image) }
            .SelectMany(type => type.Assembly.GetReferencedAssemblies()).Select(name => name.FullName)];
        Default.Resolving += (_, name) => ours.Contains(name.FullName) ? Load(name) : null;
    }

    public static void Connect() => _ = Instance.Value;

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = Path.Join(_folder, assemblyName.Name + ".dll");
        return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }
}
