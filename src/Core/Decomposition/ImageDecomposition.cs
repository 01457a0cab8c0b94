namespace EdgeSmoothing;

/// <summary>
/// An image as a sum: structure + texture + noise. Texture and noise are signed differences in the source's units,
/// whose black and white lie either side of zero. Alpha stays with the structure.
/// </summary>
public sealed class ImageDecomposition
{
    internal const string StructureName = "structure", TextureName = "texture", NoiseName = "noise";

    internal ImageDecomposition(
        Image source, DecompositionMethod method, Image structure, Image texture, Image[] layers, Image? noise)
    {
        (Source, Method, Structure, Texture, Layers, Noise) =
            (source, method, structure, texture, Array.AsReadOnly(layers), noise);
    }

    /// <summary>The name of the image that was split.</summary>
    public string Name => Source.Name;

    public DecompositionMethod Method { get; }

    /// <summary>What is left without texture and noise.</summary>
    public Image Structure { get; }

    /// <summary>All of the texture: the sum of the <see cref="Layers"/>.</summary>
    public Image Texture { get; }

    /// <summary>The texture by scale, finest first. With one scale, the only layer is the texture itself.</summary>
    public IReadOnlyList<Image> Layers { get; }

    /// <summary>Null for a method that leaves the noise in the texture.</summary>
    public Image? Noise { get; }

    internal Image Source { get; }

    /// <summary>Every part once, in the order in which they are exported.</summary>
    internal Image[] Parts =>
    [
        InSet(Structure, StructureName),
        InSet(Texture, TextureName),
        .. Layers.Count > 1 ? Layers.Select((layer, i) => InSet(layer, LayerName(i))) : [],
        .. Noise is null ? Array.Empty<Image>() : [InSet(Noise, NoiseName)],
    ];

    public override string ToString() => $"{Name} ({Method}, {Parts.Length} parts)";

    internal static string LayerName(int index) => $"layer{index + 1}";

    private static Image InSet(Image part, string name) => new(part.Pixels, part.Info with { PartOfSet = name });
}
