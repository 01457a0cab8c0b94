using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace EdgeSmoothing.Codecs;

/// <summary>What macOS offers for files and .NET does not.</summary>
[SupportedOSPlatform("macos")]
internal static partial class MacFiles
{
    /// <summary>COPYFILE_ACL and COPYFILE_XATTR.</summary>
    private const uint AccessList = 1, Attributes = 4;

    public static FileState? StateOf(string path)
    {
        Status status;
        int result =
            RuntimeInformation.ProcessArchitecture == Architecture.X64 ? StatOnIntel(path, out status) : Stat(path, out status);
        return result != 0
            ? null
            : new(
                new(status.Device, status.Inode, status.Born.Total),
                IsFolder: (status.Mode & 0xF000) == 0x4000,
                status.Size,
                status.Modified.Total,
                status.Changed.Total)
            {
                Names = status.Links,
                Owner = (status.User, status.Group),
            };
    }

    public static bool TryCopyAccess(string model, SafeFileHandle file, bool withAttributes)
    {
        using SafeFileHandle from = File.OpenHandle(model, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return CopyFile(from, file, 0, AccessList | (withAttributes ? Attributes : 0)) == 0;
    }

    [LibraryImport("libc", EntryPoint = "stat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Stat(string path, out Status status);

    [LibraryImport("libc", EntryPoint = "stat$INODE64", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int StatOnIntel(string path, out Status status);

    [LibraryImport("libc", EntryPoint = "fcopyfile")]
    private static partial int CopyFile(SafeFileHandle from, SafeFileHandle to, nint state, uint flags);

    /// <summary>struct stat with 64-bit inodes.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 144)]
    private struct Status
    {
        [FieldOffset(0)] public uint Device;
        [FieldOffset(4)] public ushort Mode;
        [FieldOffset(6)] public ushort Links;
        [FieldOffset(8)] public ulong Inode;
        [FieldOffset(16)] public uint User;
        [FieldOffset(20)] public uint Group;
        [FieldOffset(48)] public UnixFiles.Time Modified;
        [FieldOffset(64)] public UnixFiles.Time Changed;
        [FieldOffset(80)] public UnixFiles.Time Born;
        [FieldOffset(96)] public long Size;
    }
}
