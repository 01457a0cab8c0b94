using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace EdgeSmoothing.Codecs;

/// <summary>What Windows offers for files and .NET does not.</summary>
[SupportedOSPlatform("windows")]
internal static partial class WindowsFiles
{
    /// <summary>FILE_FLAG_BACKUP_SEMANTICS, without which a folder cannot be opened.</summary>
    private const uint FoldersToo = 0x0200_0000;

    private const uint DeleteRight = 0x1_0000;
    private const int AccessDenied = 5;

    /// <summary>
    /// The attributes of a file whose content is in the cloud or on tape, and is fetched by opening or reading it.
    /// </summary>
    private const FileAttributes Elsewhere = FileAttributes.Offline | (FileAttributes)0x4_0000 | (FileAttributes)0x40_0000;

    /// <summary>1970, in Windows' ticks since 1601.</summary>
    private const long UnixEpoch = 116_444_736_000_000_000;

    /// <summary>The volume's serial number and the file's index are the same under every drive letter and share name.</summary>
    public static FileState? StateOf(string path)
    {
        using SafeFileHandle file =
            CreateFile(Extended(path), 0, FileShare.ReadWrite | FileShare.Delete, 0, FileMode.Open, FoldersToo, 0);
        return file.IsInvalid || !GetFileInformationByHandle(file, out Information found)
            ? null
            : new(
                new(found.Volume, ((ulong)found.IndexHigh << 32) | found.IndexLow, Nanoseconds(found.Created)),
                ((FileAttributes)found.Attributes).HasFlag(FileAttributes.Directory),
                ((long)found.SizeHigh << 32) | found.SizeLow,
                Nanoseconds(found.Written),
                GetFileInformationByHandleEx(file, 0, out BasicInformation basic, 40) ? Nanoseconds(basic.Changed) : 0)
            {
                Names = found.Links,
            };
    }

    /// <summary>Whether the file's rights and attributes let us replace it, whoever may have it open.</summary>
    public static bool MayBeDeleted(string path)
    {
        using SafeFileHandle file =
            CreateFile(Extended(path), DeleteRight, FileShare.ReadWrite | FileShare.Delete, 0, FileMode.Open, 0, 0);
        bool isDenied = file.IsInvalid && Marshal.GetLastPInvokeError() == AccessDenied;
        return !isDenied && new FileInfo(path) is { Exists: true, IsReadOnly: false };
    }

    public static bool IsPlaceholder(string path) => (File.GetAttributes(path) & Elsewhere) != 0;

    public static void SetHidden(string path, bool hidden) => File.SetAttributes(
        path, hidden ? File.GetAttributes(path) | FileAttributes.Hidden : File.GetAttributes(path) & ~FileAttributes.Hidden);

    public static bool TryLink(string existing, string added) => CreateHardLink(Extended(added), Extended(existing), 0);

    private static long Nanoseconds(long ticks) => ticks == 0 ? 0 : (ticks - UnixEpoch) * TimeSpan.NanosecondsPerTick;

    /// <summary>The form that may be longer than 260 characters.</summary>
    private static string Extended(string path) => Path.GetFullPath(path) switch
    {
        ['\\', '\\', '?' or '.', '\\', ..] device => device,
        ['\\', '\\', .. var share] => @"\\?\UNC\" + share,
        var local => @"\\?\" + local,
    };

    [LibraryImport("kernel32", EntryPoint = "CreateFileW", SetLastError = true, StringMarshalling = StringMarshalling.Utf16)]
    private static partial SafeFileHandle CreateFile(
        string path, uint access, FileShare share, nint security, FileMode mode, uint flags, nint template);

    [LibraryImport("kernel32")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool GetFileInformationByHandle(SafeFileHandle file, out Information information);

    [LibraryImport("kernel32")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool GetFileInformationByHandleEx(SafeFileHandle file, int kind, out BasicInformation found, int size);

    [LibraryImport("kernel32", EntryPoint = "CreateHardLinkW", StringMarshalling = StringMarshalling.Utf16)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool CreateHardLink(string added, string existing, nint security);

    /// <summary>FILE_BASIC_INFO, which is kind 0.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 40)]
    private struct BasicInformation
    {
        [FieldOffset(24)] public long Changed;
    }

    /// <summary>BY_HANDLE_FILE_INFORMATION.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 56)]
    private struct Information
    {
        [FieldOffset(0)] public int Attributes;
        [FieldOffset(4)] public long Created;
        [FieldOffset(20)] public long Written;
        [FieldOffset(28)] public uint Volume;
        [FieldOffset(32)] public uint SizeHigh;
        [FieldOffset(36)] public uint SizeLow;
        [FieldOffset(40)] public int Links;
        [FieldOffset(44)] public uint IndexHigh;
        [FieldOffset(48)] public uint IndexLow;
    }
}
