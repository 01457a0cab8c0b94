namespace EdgeSmoothing.Imaging;

/// <summary>The state of the file that an image descends from. Filters pass it on; only the codecs look inside.</summary>
internal abstract record ImageOrigin
{
    /// <summary>Shared by all images of one reading of the file: whether reading or filtering any of them has failed.</summary>
    public StrongBox<bool> HasFailed { get; init; } = new();
}
