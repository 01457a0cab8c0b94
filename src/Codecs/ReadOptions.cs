namespace EdgeSmoothing.Codecs;

internal sealed record ReadOptions
{
    public const double DefaultMaxMegapixels = 500;

    /// <summary>Files whose header promises more than this, over all pages, are refused before anything is allocated.</summary>
    public double MaxMegapixels { get; init; } = DefaultMaxMegapixels;

    /// <summary>
    /// Told the bytes that the samples will take, before they are allocated. It may wait for memory to come free.
    /// </summary>
    public Action<double>? Reserve { get; init; }
}
