namespace EdgeSmoothing.Filters;

/// <summary>Limits that are tighter in three dimensions, and so cannot be checked before the image is known.</summary>
internal static class VolumeLimit
{
    public static void Check(Raster input, string parameter, double value, double limit, string reason = "")
    {
        if (input.IsVolume && value > limit)
        {
            throw new ImageException(ImageError.ProcessingFailed, FormattableString.Invariant(
                $"-{parameter} {value:G6} is too large for a volume, where the limit is {limit:G6}{reason}"));
        }
    }
}
