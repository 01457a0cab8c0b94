namespace EdgeSmoothing.Cmdlets;

/// <summary>The base of cmdlets with a -Reference: an image, a file, or a folder whose files have the inputs' names.</summary>
public abstract class ReferenceCommand : ImageCommand
{
    private Image? _image;
    private string? _folder;

    private protected ReferenceCommand()
    {
    }

    private protected void LoadReference(object reference)
    {
        object value = PSObject.AsPSObject(reference).BaseObject;
        _folder = value is DirectoryInfo folder ? folder.FullName : value is string path ? ExistingFolder(path) : null;
        if (_folder is null)
        {
            Image[] images = [.. Resolve([reference]).Take(2)];
            RejectIf(images.Length != 1, $"-Reference must be one readable image or a folder, and '{reference}' is not.");
            _image = images[0];
        }
    }

    /// <summary>Null if no reference was given, or, after an error, if the folder has none for this image.</summary>
    private protected Image? ReferenceFor(Image image) =>
        _folder is null ? _image : Resolve([new FileInfo(System.IO.Path.Join(_folder, image.Name))]).FirstOrDefault();

    private string? ExistingFolder(string path)
    {
        try
        {
            return ImageSources.FullPath(this, path) is var full && Directory.Exists(full) ? full : null;
        }
        catch (ImageException)
        {
            // Reading it as a file reports the cause.
            return null;
        }
    }
}
