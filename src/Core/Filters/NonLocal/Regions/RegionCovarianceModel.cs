namespace EdgeSmoothing;

/// <summary>How region covariance smoothing measures the distance between two patches.</summary>
public enum RegionCovarianceModel
{
    /// <summary>The paper's model 1: the Euclidean distance between the patches' sigma points.</summary>
    SigmaPoints,

    /// <summary>The paper's model 2: the distance between the means, in units of both covariances.</summary>
    Mahalanobis,

    /// <summary>The paper's model 3: the divergence between the patches' Gaussian distributions.</summary>
    KullbackLeibler,
}
