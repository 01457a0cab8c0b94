namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// The passes of each effort. A pass with a small guide share trusts the estimate, and cannot bring back what that has
/// lost. One with a share of 1 reads the covariance from its data and cuts below the largest eigenvalue of noise, which
/// is low-rank shrinkage and can. Taking turns does better than more of either.
/// The numbers are empirical, and no program fits them again: `./build.ps1 Quality -Only NoiseRemoval` scores a change.
/// </summary>
internal static class GroupSchedule
{
    /// <summary>The share of the feedback that fully correlated noise goes without.</summary>
    private const float GrainWithheld = 0.6f;

    /// <summary>From so many levels on a pixel needs the full weight, and it never needs less than this share of it.</summary>
    private const double StrongNoise = 15, LeastShare = 0.05;

    private static readonly GroupPass[] Balanced =
    [
        new() { Step = 7, Match = 0.4f, Chroma = false, Shortcut = true, Enough = (0.3f, 0) },
        new() { Step = 7, Feedback = 0.6f, Noise = 0.78f, Shortcut = true, Enough = (1.6f, 0.4f) },
    ];

    private static readonly GroupPass LowRank = new() { Patches = 80, Window = 48, Guide = 1, Sharpness = 2, Match = 0.25f };

    private static readonly GroupPass[] Best =
    [
        new() { Side = 8, Window = 48, Match = 0.45f, Noise = 1.07f, Chroma = false },
        new() { Patches = 64, Window = 48, Feedback = 0.65f, Noise = 0.8f },
        LowRank with { Side = 8, Step = 5, Feedback = 0.53f, Noise = 1.15f, Chroma = false },
        new() { Step = 5, Window = 48, Feedback = 0.44f, Noise = 0.59f },
        LowRank with { Step = 4, Feedback = 0.2f, Noise = 0.5f },
    ];

    public static IReadOnlyList<GroupPass> For(NoiseRemovalEffort effort) => effort switch
    {
        NoiseRemovalEffort.Fast => [],
        NoiseRemovalEffort.Balanced => Balanced,
        _ => Best,
    };

    /// <summary>
    /// Grainy noise looks like structure to a later pass, which would keep it. So less of it is put back after the first. And the
    /// fainter noise is, the less is left of it for a mean over many groups to remove.
    /// </summary>
    public static GroupPass[] Adapt(IReadOnlyList<GroupPass> passes, double correlation, double sigma)
    {
        float share = (float)Math.Clamp(Math.Pow(sigma / StrongNoise, 2), LeastShare, 1);
        return [.. passes.Select((pass, i) => pass with
        {
            Feedback = pass.Feedback * (i == 0 ? 1 : 1 - (GrainWithheld * (float)correlation)),
            Enough = (share * pass.Enough.Luma, share * pass.Enough.Chroma),
        })];
    }
}
