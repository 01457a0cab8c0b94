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
