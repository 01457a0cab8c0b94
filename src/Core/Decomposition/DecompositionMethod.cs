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

    /// <summary>By the rolling guidance filter, which removes what is smaller than a given size, however strong.</summary>
    RollingGuidance,

    /// <summary>By weighted least squares, which removes what is fainter than a given contrast.</summary>
    Wls,

    /// <summary>By L0 gradient minimisation, which keeps a few strong edges and flattens all between them.</summary>
    L0,
}
