namespace EdgeSmoothing;

/// <summary>A problem with one image. The message gives the cause in plain words; whoever knows the file adds its name.</summary>
internal sealed class ImageException(ImageError error, string cause, Exception? inner = null) : Exception(cause, inner)
{
    public ImageError Error { get; } = error;
}
