namespace EdgeSmoothing;

/// <summary>Where a local polynomial's windows lie.</summary>
public enum LpaWindow
{
    /// <summary>Four squares, or eight cubes, with the pixel at a corner. Each finds its own size.</summary>
    Quadrants,

    /// <summary>One square or cube around the pixel.</summary>
    Symmetric,
}

/// <summary>A sample's weight along each axis, at the share u of the way from the pixel to just outside the window.</summary>
public enum LpaKernel
{
    /// <summary>1.</summary>
    Rectangular,

    /// <summary>1 − u.</summary>
    Triangular,

    /// <summary>1 − u².</summary>
    Epanechnikov,

    /// <summary>exp(−2u²).</summary>
    Gaussian,
}

/// <summary>What is computed in each window.</summary>
public enum LpaEstimator
{
    /// <summary>The least-squares polynomial's value at the pixel.</summary>
    Polynomial,

    /// <summary>The median, which outliers do not move.</summary>
    Median,
}

/// <summary>Whose estimates choose the sizes of DCT windows.</summary>
public enum DctSelector
{
    /// <summary>Local means in four quadrants.</summary>
    Lpa,

    /// <summary>The DCT estimates themselves.</summary>
    Dct,
}
