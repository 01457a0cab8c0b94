namespace EdgeSmoothing;

/// <summary>How Perona-Malik diffusion slows as the gradient s grows.</summary>
public enum Diffusivity
{
    /// <summary>1 / (1 + s² / Contrast²), which favours wide regions over small ones.</summary>
    Rational,

    /// <summary>exp(−s² / Contrast²), which favours strong edges over weak ones.</summary>
    Exponential,
}
