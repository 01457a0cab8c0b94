using System.Runtime.Versioning;
using System.Security.AccessControl;

namespace EdgeSmoothing.Codecs;

/// <summary>Gives a new file the owner, access list and creation time of another.</summary>
[SupportedOSPlatform("windows")]
internal static class WindowsAccess
{
    private const FileAttributes KeptAttributes =
        FileAttributes.Hidden | FileAttributes.System | FileAttributes.NotContentIndexed;

    /// <summary>Whether it has been cut off from its folder's rights, or denies someone.</summary>
    public static bool IsPrivate(string path) => Read(path, AccessControlSections.Access) is { } security
        && (security.AreAccessRulesProtected
            || security.GetAccessRules(true, false, typeof(System.Security.Principal.SecurityIdentifier))
            .Cast<FileSystemAccessRule>().Any(rule => rule.AccessControlType == AccessControlType.Deny));

    /// <summary>
    /// How to create a file like another. Encryption must be asked for then, and a read-only file is not replaced.
    /// </summary>
    public static FileOptions OptionsLike(string model, Kinship kinship)
    {
        FileAttributes attributes = File.GetAttributes(model);
        return kinship == Kinship.Replaces && attributes.HasFlag(FileAttributes.ReadOnly)
            ? throw new ImageException(ImageError.WriteFailed, "it is marked read-only, so it was left as it is")
            : attributes.HasFlag(FileAttributes.Encrypted) ? FileOptions.Encrypted : FileOptions.None;
    }

    /// <summary>False if it is hidden already, or its volume has no such attribute.</summary>
    public static bool TryHide(FileStream file)
    {
        try
        {
            FileAttributes attributes = File.GetAttributes(file.SafeFileHandle);
            File.SetAttributes(file.SafeFileHandle, attributes | FileAttributes.Hidden);
            return !attributes.HasFlag(FileAttributes.Hidden);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Files take their rights from their folder, so the mirror of one that is cut off must be cut off alike.</summary>
    public static void CopyToFolder(string model, string folder)
    {
        if (IsPrivate(model))
        {
            TryCopy(model, folder, AccessControlSections.Access);
        }
    }

    public static void Copy(string model, FileStream target, Kinship kinship, Work work)
    {
        if (kinship != Kinship.Derived)
        {
            File.SetCreationTimeUtc(target.SafeFileHandle, File.GetCreationTimeUtc(model));
            File.SetAttributes(target.SafeFileHandle, FileAttributes.Archive | (File.GetAttributes(model) & KeptAttributes));
        }

        if (!TryCopy(model, target.Name, AccessControlSections.Access) && kinship == Kinship.Replaces)
        {
            throw new ImageException(
                ImageError.WriteFailed, "its access list cannot be given to a new file, so it was left as it is");
        }

        if (!TryCopy(model, target.Name, AccessControlSections.Owner) && kinship == Kinship.Replaces)
        {
            work.Warn($"The file has a new owner, since only an administrator can keep another's. Its access list is the same.");
        }
    }

    /// <summary>Null on a volume that has no access lists.</summary>
    private static FileSystemSecurity? Read(string path, AccessControlSections section)
    {
        try
        {
            return Directory.Exists(path)
                ? new DirectoryInfo(path).GetAccessControl(section)
                : new FileInfo(path).GetAccessControl(section);
        }
        catch (Exception exception) when (exception is NotSupportedException or InvalidOperationException)
        {
            return null;
        }
    }

    private static bool TryCopy(string model, string path, AccessControlSections section)
    {
        try
        {
            if (Read(model, section)?.GetSecurityDescriptorSddlForm(section) is { } wanted
                && wanted != Read(path, section)?.GetSecurityDescriptorSddlForm(section))
            {
                FileSystemSecurity security = Directory.Exists(path) ? new DirectorySecurity() : new FileSecurity();
                security.SetSecurityDescriptorSddlForm(wanted, section);
                if (security is DirectorySecurity ofFolder)
                {
                    new DirectoryInfo(path).SetAccessControl(ofFolder);
                }
                else
                {
                    new FileInfo(path).SetAccessControl((FileSecurity)security);
                }
            }

            return true;
        }
        catch (Exception exception) when (exception is UnauthorizedAccessException or InvalidOperationException or IOException)
        {
            return false;
        }
    }
}
