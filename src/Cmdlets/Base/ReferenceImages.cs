namespace EdgeSmoothing.Cmdlets;

/// <summary>What a -Reference or a -Guide names: an image, a file, or a folder whose files have the inputs' names.</summary>
internal sealed class ReferenceImages
{
    private readonly Func<object, IEnumerable<Image>> _read;
    private readonly string? _folder;
    private readonly Image? _image;

    /// <param name="read">Yields an input's images, and reports its errors.</param>
    public ReferenceImages(object reference, PSCmdlet cmdlet, Func<object, IEnumerable<Image>> read)
    {
        object value = PSObject.AsPSObject(reference).BaseObject;
        _read = read;
        _folder = value is DirectoryInfo folder ? folder.FullName : value is string path ? ExistingFolder(cmdlet, path) : null;
        _image = _folder is null && read(reference).Take(2).ToArray() is [Image only] ? only : null;
    }

    public bool IsUsable => _folder is not null || _image is not null;

    /// <summary>Null, after an error, if the folder has none for this image.</summary>
    public Image? For(Image image) => _image ?? _read(new FileInfo(Path.Join(_folder, image.Name))).FirstOrDefault();

    private static string? ExistingFolder(PSCmdlet cmdlet, string path)
    {
        try
        {
            return ImageSources.FullPath(cmdlet, path) is var full && Directory.Exists(full) ? full : null;
        }
        catch (ImageException)
        {
            // Reading it as a file reports the cause.
            return null;
        }
    }
}
