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
    private static FileSecurity? Read(string path, AccessControlSections section)
    {
        try
        {
            return new FileInfo(path).GetAccessControl(section);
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
                var security = new FileSecurity();
                security.SetSecurityDescriptorSddlForm(wanted, section);
                new FileInfo(path).SetAccessControl(security);
            }

            return true;
        }
        catch (Exception exception) when (exception is UnauthorizedAccessException or InvalidOperationException or IOException)
        {
            return false;
        }
    }
}
