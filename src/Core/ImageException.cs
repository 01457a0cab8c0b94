namespace EdgeSmoothing;

/// <summary>Why one image could not be handled. The names are the stable ids of PowerShell's error records.</summary>
internal enum ImageError
{
    PathNotFound,
    NotAFile,
    InvalidInput,
    ReadFailed,
    UnsupportedFormat,
    DamagedImage,
    ImageTooLarge,
    ImageMismatch,
    DestinationExists,
    DestinationCollision,
    FormatCannotHoldImage,
    WriteFailed,
    ProcessingFailed,
}

/// <summary>A problem with one image. The message gives the cause in plain words; whoever knows the file adds its name.</summary>
internal sealed class ImageException(ImageError error, string cause, Exception? inner = null) : Exception(cause, inner)
{
    public ImageError Error { get; } = error;
}
