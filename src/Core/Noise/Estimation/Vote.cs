namespace EdgeSmoothing.Noise;

/// <summary>Where each value lies in what a network says of one cell. The shipped weights depend on this order.</summary>
internal static class Vote
{
    /// <summary>It begins with the coded spectra of luma and of chroma.</summary>
    public const int Spectra = NoiseProfile.Length;

    /// <summary>How likely the noise is to have come through a camera's development, to count photons, or to be Rician.</summary>
    public const int Camera = Spectra, Photons = Camera + 1, Rician = Photons + 1;

    /// <summary>log₂ of the error to expect in the coded spectra.</summary>
    public const int Doubt = Rician + 1;

    public const int Length = 32;
}
