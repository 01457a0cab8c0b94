namespace EdgeSmoothing;

/// <summary>How noise is measured.</summary>
public enum NoiseMethod
{
    /// <summary>White, camera or photon noise, whichever the image has. The filters use this.</summary>
    Auto,

    /// <summary>Only the white part, from the highest frequencies of the flattest blocks.</summary>
    White,

    /// <summary>The LPA-ICI paper's estimate: the median difference between neighbours.</summary>
    Differences,

    /// <summary>The adaptive-window paper's estimate: the median deviation of a pixel from its neighbours' mean.</summary>
    PseudoResiduals,
}
