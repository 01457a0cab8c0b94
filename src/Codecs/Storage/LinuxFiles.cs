using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace EdgeSmoothing.Codecs;

/// <summary>What Linux offers for files and .NET does not.</summary>
[SupportedOSPlatform("linux")]
internal static partial class LinuxFiles
{
    private const string Library = "libc";
    private const int CurrentFolder = -100, NoReplace = 1;

    /// <summary>STATX_BASIC_STATS and STATX_BTIME.</summary>
    private const uint Basics = 0x7FF, BirthTime = 0x800;

    /// <summary>The kernel's limit for the value of an extended attribute, and for the list of their names.</summary>
    private const int LargestAttribute = 1 << 16;

    /// <summary>Older C libraries lack these.</summary>
    private static readonly bool HasStatx = Has("statx"), HasRenameAt2 = Has("renameat2");

    public static FileState? StateOf(string path) =>
        HasStatx && Statx(CurrentFolder, path, 0, Basics | BirthTime, out Status status) == 0
            ? new(
                new(status.Device, status.Inode, (status.Mask & BirthTime) == 0 ? 0 : status.Born.Total),
                IsFolder: (status.Mode & 0xF000) == 0x4000,
                status.Size,
                status.Modified.Total,
                status.Changed.Total)
            {
                Names = status.Links,
                Owner = (status.User, status.Group),
            }
            : null;

    /// <summary>Renames in one step with the check that the name is free. Not every file system can.</summary>
    public static bool TryRenameIfFree(string from, string to) =>
        HasRenameAt2 && RenameAt2(CurrentFolder, from, CurrentFolder, to, NoReplace) == 0;

    public static string[] AttributeNames(string path)
    {
        byte[] names = ListAttributes(path, [], 0) > 0 ? new byte[LargestAttribute] : [];
        nint length = names.Length > 0 ? ListAttributes(path, names, names.Length) : 0;
        return Encoding.UTF8.GetString(names, 0, (int)Math.Max(0, length)).Split('\0', StringSplitOptions.RemoveEmptyEntries);
    }

    public static byte[]? Attribute(string path, string name)
    {
        byte[]? value = GetAttribute(path, name, [], 0) is >= 0 and var length ? new byte[length] : null;
        return value is not null && GetAttribute(path, name, value, value.Length) == value.Length ? value : null;
    }

    /// <summary>Null removes the attribute.</summary>
    public static bool TrySetAttribute(SafeFileHandle file, string name, byte[]? value) =>
        (value is null ? RemoveAttribute(file, name) : SetAttribute(file, name, value, value.Length, 0)) == 0;

    private static bool Has(string function) => NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), function, out _);

    [LibraryImport(Library, EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint mask, out Status status);

    [LibraryImport(Library, EntryPoint = "renameat2", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int RenameAt2(int fromFolder, string from, int toFolder, string to, uint flags);

    [LibraryImport(Library, EntryPoint = "listxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint ListAttributes(string path, [Out] byte[] names, nint size);

    [LibraryImport(Library, EntryPoint = "getxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint GetAttribute(string path, string name, [Out] byte[] value, nint size);

    [LibraryImport(Library, EntryPoint = "fsetxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetAttribute(SafeFileHandle file, string name, [In] byte[] value, nint size, int flags);

    [LibraryImport(Library, EntryPoint = "fremovexattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int RemoveAttribute(SafeFileHandle file, string name);

    /// <summary>struct statx, which is laid out alike on every processor.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Status
    {
        [FieldOffset(0)] public uint Mask;
        [FieldOffset(16)] public int Links;
        [FieldOffset(20)] public uint User;
        [FieldOffset(24)] public uint Group;
        [FieldOffset(28)] public ushort Mode;
        [FieldOffset(32)] public ulong Inode;
        [FieldOffset(40)] public long Size;
        [FieldOffset(80)] public UnixFiles.Time Born;
        [FieldOffset(96)] public UnixFiles.Time Changed;
        [FieldOffset(112)] public UnixFiles.Time Modified;
        [FieldOffset(136)] public ulong Device;
    }
}
