namespace EdgeSmoothing;

/// <summary>How noise depends on the signal, which decides what is done before and after filtering.</summary>
public enum NoiseDistribution
{
    /// <summary>Whichever of the others the image shows.</summary>
    Auto,

    /// <summary>Added to the signal, with a mean of 0 unless it was clipped.</summary>
    Gaussian,

    /// <summary>Counted photons: the variance grows in step with the brightness.</summary>
    Poisson,

    /// <summary>The magnitude of a noisy complex signal, as in MRI. It lifts dark areas.</summary>
    Rician,
}
