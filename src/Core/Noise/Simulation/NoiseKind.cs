namespace EdgeSmoothing;

/// <summary>A kind of synthetic noise.</summary>
public enum NoiseKind
{
    /// <summary>White and additive.</summary>
    Gaussian,

    /// <summary>Photon counting: the variance grows with the brightness.</summary>
    Poisson,

    /// <summary>Salt and pepper: some pixels turn black or white.</summary>
    Impulse,
}
