namespace EdgeSmoothing.Codecs;

internal sealed record WriteOptions(ImageFormat Format)
{
    /// <summary>8, 16 or 32 (float); null keeps the image's own type where the format has it.</summary>
    public int? BitDepth { get; init; }

    /// <summary>1 to 100 for JPEG and WebP; null follows the source.</summary>
    public int? Quality { get; init; }

    public bool StripMetadata { get; init; }

    public bool KeepTimestamp { get; init; }

    /// <summary>Whether a new file joins its source's folder, and so should belong to the same people.</summary>
    public bool IsBesideSource { get; init; }

    /// <summary>The target's extension. Only some formats have variants that it chooses between, such as .nii.gz.</summary>
    public string Extension { get; init; } = "";

    /// <summary>Whether the target's name ends in .ome.tif, which promises an OME description.</summary>
    public bool IsNamedOme { get; init; }

    public WriteOptions For(string path)
    {
        (string stem, string extension) = ImageNames.Split(Path.GetFileName(path));
        return this
            with
        { Extension = extension, IsNamedOme = stem.EndsWith(Formats.OmeTag, StringComparison.OrdinalIgnoreCase) };
    }
}
