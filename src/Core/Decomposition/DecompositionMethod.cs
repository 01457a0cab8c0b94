namespace EdgeSmoothing;

/// <summary>How an image is split into structure and texture.</summary>
public enum DecompositionMethod
{
    /// <summary>By patch statistics, at one scale or at several.</summary>
    RegionCovariance,

    /// <summary>By growing windows, into noise, texture and a cartoon.</summary>
    AdaptiveWindow,

    /// <summary>By the ROF model, whose cartoon is made of flat pieces.</summary>
    TotalVariation,
}
