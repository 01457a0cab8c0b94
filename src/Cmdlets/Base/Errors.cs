namespace EdgeSmoothing.Cmdlets;

/// <summary>Makes every error record of the module.</summary>
internal static class Errors
{
    /// <summary>"Cannot read 'x.png': the file is empty." with the item as target and the cause's id.</summary>
    /// <param name="action">What could not be done, such as "read".</param>
    /// <param name="otherwise">The id for a failure that does not bring its own.</param>
    public static ErrorRecord ForItem(string action, string target, Exception exception, ImageError otherwise)
    {
        (ImageError id, string cause) = exception switch
        {
            ImageException known => (known.Error, known.Message),
            OutOfMemoryException => (ImageError.ImageTooLarge, "there is not enough memory"),
            FileNotFoundException or DirectoryNotFoundException when otherwise == ImageError.ReadFailed =>
                (ImageError.PathNotFound, "the file does not exist"),
            _ => (otherwise, exception.Message.TrimEnd('.')),
        };
        ErrorCategory category = exception is UnauthorizedAccessException ? ErrorCategory.PermissionDenied : CategoryOf(id);
        return new ErrorRecord(
            new ImageException(id, $"Cannot {action} '{target}': {cause}.", exception), id.ToString(), category, target);
    }

    public static ErrorRecord ForParameter(string message) =>
        new(new ArgumentException(message), "InvalidParameter", ErrorCategory.InvalidArgument, null);

    /// <summary>
    /// Whether PowerShell itself threw this to steer the pipeline, so that it must not be reported as an item's error.
    /// </summary>
    public static bool StopsPipeline(Exception exception) =>
        exception is PipelineStoppedException or ActionPreferenceStopException or FlowControlException or HaltCommandException;

    private static ErrorCategory CategoryOf(ImageError id) => id switch
    {
        ImageError.PathNotFound => ErrorCategory.ObjectNotFound,
        ImageError.NotAFile or ImageError.InvalidInput or ImageError.ImageMismatch => ErrorCategory.InvalidArgument,
        ImageError.ReadFailed => ErrorCategory.ReadError,
        ImageError.UnsupportedFormat or ImageError.DamagedImage or ImageError.FormatCannotHoldImage => ErrorCategory.InvalidData,
        ImageError.ImageTooLarge => ErrorCategory.LimitsExceeded,
        ImageError.DestinationExists or ImageError.DestinationCollision => ErrorCategory.ResourceExists,
        ImageError.WriteFailed => ErrorCategory.WriteError,
        _ => ErrorCategory.InvalidOperation,
    };
}
