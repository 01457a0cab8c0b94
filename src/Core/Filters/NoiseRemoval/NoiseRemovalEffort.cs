namespace EdgeSmoothing;

/// <summary>How much time to spend on removing noise. The method behind each may improve between versions.</summary>
public enum NoiseRemovalEffort
{
    /// <summary>A sliding DCT in two steps, at three scales.</summary>
    Fast,

    /// <summary>Two passes that estimate groups of similar patches.</summary>
    Balanced,

    /// <summary>More such passes, closer together and searching further.</summary>
    Best,
}
