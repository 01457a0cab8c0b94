using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace EdgeSmoothing.Codecs;

/// <summary>Gives a new file the owner, permissions, access list and extended attributes of another.</summary>
[UnsupportedOSPlatform("windows")]
internal static class UnixAccess
{
    public const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public const UnixFileMode ReadableByAll = UnixFileMode.GroupRead | UnixFileMode.OtherRead;
    private const UnixFileMode GroupBits = UnixFileMode.GroupRead | UnixFileMode.GroupWrite | UnixFileMode.GroupExecute;
    private const UnixFileMode OtherBits = UnixFileMode.OtherRead | UnixFileMode.OtherWrite | UnixFileMode.OtherExecute;
    private const UnixFileMode ForData = OwnerOnly | ReadableByAll | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;

    /// <summary>Whether anyone is kept from reading it.</summary>
    public static bool IsPrivate(string path) => !File.GetUnixFileMode(path).HasFlag(ReadableByAll)
        || (OperatingSystem.IsLinux() && LinuxFiles.Attribute(path, PosixAccessList.Attribute) is not null);

    /// <summary>It works on the open file, so nobody can turn it on another by swapping names in a shared folder.</summary>
    public static void Copy(string model, FileStream target, Kinship kinship, Work work)
    {
        SafeFileHandle file = target.SafeFileHandle;
        bool whole = kinship != Kinship.Derived;
        UnixFileMode mode = whole ? File.GetUnixFileMode(model) : (File.GetUnixFileMode(model) & ForData) | OwnerOnly;
        if (whole)
        {
            // These need the right to write, which the file may be about to lose.
            CopyAttributes(model, file, name => !IsAccessList(name), work);
        }

        (uint User, uint Group)? was = FileState.Of(model)?.Owner;
        if (was is not null)
        {
            UnixFiles.TrySetOwner(file, was.Value);
        }

        if (was is { } wanted && FileState.Of(target.Name)?.Owner is { } now && now != wanted)
        {
            HandOver(model, file, mode, wanted, now, kinship, work);
            return;
        }

        if (OperatingSystem.IsLinux())
        {
            // What the folder handed down may let in more people than the model does.
            LinuxFiles.TrySetAttribute(file, PosixAccessList.Attribute, null);
        }

        TrySetMode(file, mode);
        bool kept = OperatingSystem.IsMacOS()
            ? MacFiles.TryCopyAccess(model, file, whole)
            : CopyAttributes(model, file, IsAccessList, work);
        if (!kept && kinship != Kinship.Replaces)
        {
            // Without its list, the mode would let in those whom the list kept out.
            TrySetMode(file, OwnerOnly);
        }
        else if (!kept)
        {
            throw new ImageException(
                ImageError.WriteFailed, "its access list cannot be given to a new file, so it was left as it is");
        }
    }

    /// <summary>Makes a new folder as open as another, and no more.</summary>
    public static void CopyToFolder(string model, string folder)
    {
        if (FileState.Of(model)?.Owner is { } owner)
        {
            UnixFiles.TrySetOwner(folder, owner);
        }

        UnixFileMode mode = File.GetUnixFileMode(model) | OwnerOnly | UnixFileMode.UserExecute;
        bool sameGroup = FileState.Of(folder)?.Owner?.Group == FileState.Of(model)?.Owner?.Group;
        File.SetUnixFileMode(folder, sameGroup ? mode : WithGroupAsOthers(mode));
    }

    private static bool IsAccessList(string attribute) => attribute.StartsWith("system.", StringComparison.Ordinal);

    private static UnixFileMode WithGroupAsOthers(UnixFileMode mode) =>
        (mode & ~GroupBits) | (mode & (UnixFileMode)((int)(mode & OtherBits) << 3));

    /// <summary>For a file that could not be given the model's owner or group: they keep their rights by name.</summary>
    private static void HandOver(
        string model, SafeFileHandle file, UnixFileMode mode, (uint User, uint Group) was, (uint User, uint Group) now,
        Kinship kinship, Work work)
    {
        byte[]? list = OperatingSystem.IsLinux() ? LinuxFiles.Attribute(model, PosixAccessList.Attribute) : null;
        bool listed = OperatingSystem.IsLinux()
            && LinuxFiles.TrySetAttribute(file, PosixAccessList.Attribute, PosixAccessList.Handover(list, mode, was, now));
        if (!listed)
        {
            // With no list, the old owner is left with the group's rights, or with everyone's.
            UnixFileMode narrowed = list is not null ? OwnerOnly : now.Group == was.Group ? mode : WithGroupAsOthers(mode);
            bool lockedOut =
                narrowed != mode || (now.User != was.User && !mode.HasFlag(UnixFileMode.GroupRead | UnixFileMode.GroupWrite));
            if (lockedOut && kinship == Kinship.Replaces)
            {
                throw new ImageException(
                    ImageError.WriteFailed,
                        "replacing it would take it from its owner or its group. Run as its owner, or as root");
            }

            TrySetMode(file, narrowed);
        }

        if (kinship == Kinship.Replaces)
        {
            work.Warn($"The file has a new owner or group, since only root can keep another's. The old ones keep their rights.");
        }
    }

    /// <summary>Returns whether all were copied.</summary>
    private static bool CopyAttributes(string model, SafeFileHandle file, Func<string, bool> wanted, Work work)
    {
        bool all = true;
        if (OperatingSystem.IsLinux())
        {
            // These two are checksums of the old content.
            foreach (string name in LinuxFiles.AttributeNames(model).Where(wanted).Except(["security.ima", "security.evm"]))
            {
                bool copied = LinuxFiles.Attribute(model, name) is { } value && LinuxFiles.TrySetAttribute(file, name, value);
                all &= copied;
                if (!copied && !IsAccessList(name))
                {
                    work.Warn($"The extended attribute {name} could not be kept.");
                }
            }
        }

        return all;
    }

    public static void TrySetMode(SafeFileHandle file, UnixFileMode mode)
    {
        try
        {
            File.SetUnixFileMode(file, mode);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // FAT and many network shares have no permissions to set.
        }
    }
}
