namespace EdgeSmoothing.Codecs;

/// <summary>The errors that codecs raise. Each cause completes "Cannot read 'x': …".</summary>
internal static class Problems
{
    /// <summary>.NET reads the bytes of a name that is not UTF-8 as U+FFFD, and then cannot find the file by it.</summary>
    public static ImageException Missing(string path) => path.Contains('\uFFFD', StringComparison.Ordinal)
        ? new(ImageError.ReadFailed,
            "its path is not valid UTF-8, so PowerShell cannot open it. Rename it, with convmv for example")
        : new(ImageError.PathNotFound, "the file does not exist");

    public static ImageException Truncated() =>
        new(ImageError.DamagedImage, "the file is truncated: it ends before the image does");

    public static ImageException Damaged(string what, Exception? inner = null) =>
        new(ImageError.DamagedImage, $"the file is damaged: {what}", inner);

    public static ImageException Unsupported(string cause) => new(ImageError.UnsupportedFormat, cause);

    public static ImageException Animated(string format) =>
        Unsupported($"it is an animated {format}, and reading only its first frame would lose the others");

    public static ImageException CannotHold(string cause) => new(ImageError.FormatCannotHoldImage, cause);

    public static void Require(bool sound, string what)
    {
        if (!sound)
        {
            throw Damaged(what);
        }
    }

    /// <summary>Runs a library's decoder, whose ways of failing on bad data are neither few nor documented.</summary>
    public static T FromLibrary<T>(Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (NotSupportedException exception)
        {
            throw Unsupported($"it uses a variant of its format that is not supported ({exception.Message.TrimEnd('.')})");
        }
        catch (Exception exception) when (exception is not (ImageException or OperationCanceledException or OutOfMemoryException)
            && exception is not IOException or EndOfStreamException)
        {
            throw Damaged($"its pixel data cannot be decoded ({exception.Message.TrimEnd('.')})", exception);
        }
    }

    public static ImageException CropOverSource() => new(
        ImageError.DestinationCollision,
        "the image is a crop of this file, and would destroy the rest of it. Give another destination, or a -Suffix");
}
