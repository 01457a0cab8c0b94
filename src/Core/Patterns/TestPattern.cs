namespace EdgeSmoothing;

/// <summary>A generated picture whose noise-free form is known.</summary>
public enum TestPattern
{
    /// <summary>A colour landscape with gradients, edges, thin lines and fine texture.</summary>
    Scene,

    /// <summary>Three concentric grey discs; balls in a volume.</summary>
    Discs,

    /// <summary>Coloured shapes laid in small tiles: structure under a strong texture.</summary>
    Mosaic,
}
