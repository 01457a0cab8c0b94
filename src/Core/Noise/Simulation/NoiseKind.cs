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

    /// <summary>The magnitude of a complex signal with Gaussian noise, as in MRI.</summary>
    Rician,

    /// <summary>Each pixel is multiplied by a random factor, as in radar and ultrasound.</summary>
    Speckle,

    /// <summary>A sensor's noise after demosaicing, a colour matrix, clipping and the sRGB curve.</summary>
    Camera,
}
