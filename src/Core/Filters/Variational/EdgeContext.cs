namespace EdgeSmoothing;

/// <summary>What the surroundings of a pixel may say about whether it lies on an edge, in Mumford-Shah smoothing.</summary>
public enum EdgeContext
{
    /// <summary>Smooths away edges whose direction disagrees with their neighbours', such as impulse noise.</summary>
    Direction,

    /// <summary>Protects weak stretches of an edge that continues on both sides.</summary>
    Continuity,

    /// <summary>Smooths away edges with the same brightness on both sides, which are those inside a texture.</summary>
    Texture,

    /// <summary>Raises the contrast that an edge needs where the surroundings are busy.</summary>
    Scale,
}
