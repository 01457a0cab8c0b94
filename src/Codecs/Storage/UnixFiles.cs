using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace EdgeSmoothing.Codecs;

/// <summary>What every Unix offers for files and .NET does not.</summary>
[UnsupportedOSPlatform("windows")]
internal static partial class UnixFiles
{
    private const uint Unchanged = uint.MaxValue;

    public static bool TryLink(string existing, string added) => Link(existing, added) == 0;

    /// <summary>Only root may give a file away, but anyone may choose among their own groups.</summary>
    public static void TrySetOwner(SafeFileHandle file, (uint User, uint Group) owner) =>
        _ = ChangeOwner(file, owner.User, owner.Group) == 0 || ChangeOwner(file, Unchanged, owner.Group) == 0;

    public static void TrySetOwner(string path, (uint User, uint Group) owner) =>
        _ = ChangeOwner(path, owner.User, owner.Group) == 0 || ChangeOwner(path, Unchanged, owner.Group) == 0;

    [LibraryImport("libc", EntryPoint = "link", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Link(string existing, string added);

    [LibraryImport("libc", EntryPoint = "fchown")]
    private static partial int ChangeOwner(SafeFileHandle file, uint user, uint group);

    /// <summary>It does not follow a link that someone has put in the path's place.</summary>
    [LibraryImport("libc", EntryPoint = "lchown", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int ChangeOwner(string path, uint user, uint group);

    /// <summary>struct timespec and struct statx_timestamp, on a little-endian processor.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 16)]
    internal struct Time
    {
        [FieldOffset(0)] public long Seconds;
        [FieldOffset(8)] public uint Nanoseconds;

        public readonly long Total => (Seconds * 1_000_000_000) + Nanoseconds;
    }
}
