namespace EdgeSmoothing.Codecs;

internal sealed record ReadOptions
{
    public const double DefaultMaxMegapixels = 500;

    /// <summary>
    /// A stack compresses to far more than a byte for so many pixels. A file that only declares a size does not.
    /// </summary>
    private const double PixelsPerByte = 100;

    /// <summary>
    /// Files whose header promises more than this, over all pages, are refused before anything is allocated. Null lets the limit
    /// grow with the file.
    /// </summary>
    public double? MaxMegapixels { get; init; }

    /// <summary>
    /// Told the bytes that the samples will take, before they are allocated. It may wait for memory to come free.
    /// </summary>
    public Action<double>? Reserve { get; init; }

    /// <summary>In megapixels.</summary>
    public double LimitFor(long fileBytes) =>
        MaxMegapixels ?? Math.Max(DefaultMaxMegapixels, Math.Floor(PixelsPerByte * fileBytes / 1e6));
}
