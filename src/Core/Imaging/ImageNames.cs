namespace EdgeSmoothing.Imaging;

/// <summary>Takes file names apart and derives new ones.</summary>
internal static class ImageNames
{
    /// <summary>The name's stem and its extension with the dot. A compressed file's two extensions count as one.</summary>
    public static (string Stem, string Extension) Split(string name)
    {
        string extension = Path.GetExtension(name);
        if (extension.Equals(".gz", StringComparison.OrdinalIgnoreCase))
        {
            extension = Path.GetExtension(name[..^extension.Length]) + extension;
        }

        return (name[..^extension.Length], extension);
    }

    /// <summary>
    /// "scan.tif" tagged "noise" is "scan.noise": with no extension, export picks a format that holds it exactly.
    /// </summary>
    public static string Tagged(string name, string tag) => $"{Split(name).Stem}.{tag}";

    /// <summary>"scan.tif" tagged "texture" is "scan.texture.tif".</summary>
    public static string TaggedInFormat(string name, string tag) => Tagged(name, tag) + Split(name).Extension;
}
