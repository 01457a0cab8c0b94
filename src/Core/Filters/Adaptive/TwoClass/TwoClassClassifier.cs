namespace EdgeSmoothing;

/// <summary>How two-class smoothing finds the two classes in a window.</summary>
public enum TwoClassClassifier
{
    /// <summary>From the first three moments, assuming Gaussian noise. The cost does not depend on the window.</summary>
    Moments,

    /// <summary>By iterating a threshold between the two class means, assuming nothing about the noise.</summary>
    Isodata,
}
