using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// Numbers the places where a file can be: a name in a folder. Paths get the same number if writing to them would replace
/// the same file, whatever links and mounts they go through, and whether or not the file or its folder exists yet.
/// </summary>
internal sealed class Places
{
    /// <summary>Windows and macOS take names that differ only in case for the same file.</summary>
    public static readonly StringComparer NameComparer =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The first path under which each folder was met.</summary>
    private readonly ConcurrentDictionary<FileId, string> _folders = [];

    public static string Fold(string path) => OperatingSystem.IsLinux() ? path : path.ToUpperInvariant();

    public UInt128 Of(string path) => XxHash128.HashToUInt128(MemoryMarshal.AsBytes(Fold(Spell(RealPath.Of(path))).AsSpan()));

    private string Spell(string real) =>
        Path.GetDirectoryName(real) is { } folder ? Path.Join(SpellFolder(folder), Path.GetFileName(real)) : real;

    private string SpellFolder(string real) =>
        FileState.Of(real) is { } folder ? _folders.GetOrAdd(folder.Id, _ => Spell(real)) : Spell(real);
}
