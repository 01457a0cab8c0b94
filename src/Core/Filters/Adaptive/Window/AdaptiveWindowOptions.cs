namespace EdgeSmoothing;

/// <summary>How the adaptive window weighs a neighbour by the difference between their estimates.</summary>
public enum AdaptiveWindowKernel
{
    /// <summary>The paper's weights. They fall slowly, and turn a picture into a cartoon.</summary>
    Huber,

    /// <summary>Weights that fall quickly and keep more detail: the choice for photographs.</summary>
    Cauchy,
}

/// <summary>What the adaptive window takes for noise.</summary>
public enum AdaptiveNoiseModel
{
    /// <summary>One level for the whole image.</summary>
    Global,

    /// <summary>At each pixel, the larger of that and the roughness nearby, so that fine texture goes too.</summary>
    Local,
}
