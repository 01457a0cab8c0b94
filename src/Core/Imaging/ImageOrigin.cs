namespace EdgeSmoothing.Imaging;

/// <summary>The state of the file that an image descends from. Filters pass it on; only the codecs look inside.</summary>
internal abstract record ImageOrigin;
