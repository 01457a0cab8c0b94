namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// One pass of estimating groups of similar patches, with every constant fixed. From the noisy image y and the estimate
/// x so far, it forms
/// <code>
/// z = x + Feedback·(y − x)     the data to filter
/// g = x + Guide·(z − x)        whose patches give each group's covariance
/// m = x + Match·(y − x)        in whose luma similar patches are sought
/// </code>
/// and the new x is z less the noise that <see cref="GroupEstimator"/> finds in it. Matching on the estimate alone would
/// pick mostly overlapping neighbours, whose noise is the same.
/// </summary>
internal sealed record GroupPass
{
    public const int MaxPatches = 128;

    /// <summary>The side of a patch, from 4 to 8. In a volume patches are 4×4×4.</summary>
    public int Side { get; init; } = 7;

    /// <summary>Patches in a group; a multiple of 8.</summary>
    public int Patches { get; init; } = 48;

    /// <summary>
    /// The distance between reference patches, at most their side. In a volume it is scaled to the smaller patch.
    /// </summary>
    public int Step { get; init; } = 6;

    /// <summary>The side of the search window, at most 64. In a volume the window is 16×12×7.</summary>
    public int Window { get; init; } = 32;

    public float Feedback { get; init; } = 1;

    public float Guide { get; init; } = 0.16f;

    public float Match { get; init; } = 0.3f;

    /// <summary>The noise that z is filtered against, as a multiple of the image's.</summary>
    public float Noise { get; init; } = 1;

    /// <summary>How often the shrinkage is steepened: 0 is Wiener's rule, and each step brings it nearer to a cut.</summary>
    public int Sharpness { get; init; } = 1;

    /// <summary>Whether weak groups take the short way. It stands in for a sharpness of 1.</summary>
    public bool Shortcut { get; init; }

    /// <summary>
    /// A reference is passed over if all its pixels have this much weight already. A group weighs 1 / (1 + the components it
    /// keeps), so that saves most where there is least detail.
    /// </summary>
    public (float Luma, float Chroma) Enough { get; init; } = (float.MaxValue, float.MaxValue);

    /// <summary>Whether chroma is estimated too, or left to another pass.</summary>
    public bool Chroma { get; init; } = true;
}
