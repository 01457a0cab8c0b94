namespace EdgeSmoothing.Codecs;

/// <summary>A page of a TIFF that is being written, as far as descriptions speak of it.</summary>
/// <param name="Source">The number of its directory in the file that it came from.</param>
internal sealed record WrittenPage(int Source, int Width, int Height, int Samples, SampleLayout Layout, bool IsRescaled)
{
    /// <summary>As OME calls its samples.</summary>
    public string TypeName => Layout switch
    {
        { Kind: NumberKind.Float } => Layout.Bits == 64 ? "double" : "float",
        { Bits: 1 } => "bit",
        _ => Layout.Type.ToString().ToLowerInvariant(),
    };
}

/// <summary>
/// What a TIFF's first page says of the whole file, in ImageJ's, OME's or tifffile's words. Micro-Manager uses two of them.
/// </summary>
/// <param name="Directories">How many directories the file has, not counting overviews and masks.</param>
internal sealed record TiffDescriptions(
    ImageJDescription? ImageJ, OmeDescription? Ome, ShapedDescription? Shaped, int Directories)
{
    public static TiffDescriptions None { get; } = new(null, null, null, 0);

    public static TiffDescriptions Read(TagDirectory first, string fileName, int directories, int kept)
    {
        string[] texts = first.Texts(Tag.Description);
        return new(
            texts.Select(ImageJDescription.Parse).FirstOrDefault(found => found is not null),
            texts.Where(OmeDescription.IsOne).Select(text => OmeDescription.Parse(text, fileName, directories)).FirstOrDefault(),
            texts.Select(ShapedDescription.Parse).FirstOrDefault(found => found is not null),
            kept);
    }

    /// <summary>Whether a description tells programs how the pages are arranged.</summary>
    public static bool IsLayout(string text) =>
        ImageJDescription.Parse(text) is not null || OmeDescription.IsOne(text) || ShapedDescription.Parse(text) is not null;

    /// <summary>Enters what they say of an image.</summary>
    /// <param name="directories">Those that it is made of.</param>
    /// <param name="pages">How many pages it has, which is more if they share a directory.</param>
    public FileMetadata Describe(FileMetadata metadata, TagDirectory tags, int[] directories, int pages)
    {
        VoxelSize? size = Ome?.VoxelSizeOf(directories[0]) ?? ImageJ?.VoxelSizeIn(tags);
        return metadata with
        {
            Axes = Ome?.AxesOf(directories) ?? ImageJ?.AxesOf(pages) ?? Shaped?.AxesOf(pages),
            VoxelSize = size,
            Resolution = size is null ? metadata.Resolution : null,
            TimeStep = Ome?.TimeStepOf(directories[0]) ?? ImageJ?.TimeStep,
            Calibration = ImageJ?.Calibration,
            NamesItsFile = Ome?.NamesFiles == true,
        };
    }

    /// <summary>The descriptions for the first page of a new file, in the order that readers expect.</summary>
    /// <param name="axes">Of its pages; null if they differ in size.</param>
    public List<string> For(TiffContent content, PageAxes? axes, IReadOnlyList<WrittenPage> pages, Work work)
    {
        FileMetadata metadata = content.Metadata;
        bool named = axes is not null && axes.All.Any(axis => axis.Name != Axis.Unknown);
        bool fitsImageJ = axes is not null && ImageJDescription.CanDescribe(axes);
        bool wantsOme = axes is not null && (content.IsNamedOme || (named && !fitsImageJ && Shaped is null));
        string? ome = Ome?.For(pages, content.Order.IsBig, content.IsBare)
            ?? (wantsOme
                ? OmeDescription.Create(axes!, pages[0].Samples, metadata.VoxelSize, metadata.TimeStep)
                    .For([.. pages.Select((page, i) => page with { Source = i })], content.Order.IsBig, bare: false)
                : null);
        if (Ome is { Planes.Count: 0 })
        {
            work.Warn($"The image's OME description is in another file, which names the original, and was left out.");
        }

        string? shaped = ome is null && content.KeepsShape ? Shaped?.Untruncated(content.IsBare) : null;
        if (shaped is null && Shaped is { SaysMore: true } && !content.IsBare)
        {
            work.Warn($"The image's tifffile description no longer matches its pages and was left out.");
        }

        bool unsaid =
            ome is null && shaped is null && (named || metadata.VoxelSize is not null) && fitsImageJ && content.Bands == 0;
        bool needsImageJ = ImageJ is not null || unsaid || metadata.Calibration is { IsIdentity: false };
        return [.. new[] { ome, shaped, needsImageJ
            ? ForImageJ(content, fitsImageJ ? axes : null, work)
            : null }.OfType<string>()];
    }

    private string ForImageJ(TiffContent content, PageAxes? axes, Work work)
    {
        ImageJDescription text = (ImageJ ?? ImageJDescription.Empty).WithAxes(axes).WithTimeStep(content.Metadata.TimeStep);
        text = content.Metadata.VoxelSize is { } size ? text.WithVoxelSize(size) : text;
        if (text.HasCurve && !content.Mapping.IsIdentity)
        {
            work.Warn($"The image's calibration curve does not hold for the new samples, and was left out.");
        }

        text = text.HasCurve && content.Mapping.IsIdentity ? text : text.WithCalibration(content.Metadata.Calibration);
        return (content.Mapping.IsIdentity ? text : text.Rescaled(content.Mapping)).ToString();
    }
}

/// <summary>What is remembered of the first image of a TIFF that is being written, once its pixels have gone.</summary>
internal sealed record TiffContent(FileMetadata Metadata, SampleMapping Mapping, ByteOrder Order)
{
    public bool IsNamedOme { get; init; }

    /// <summary>Whether personal data is to be left out.</summary>
    public bool IsBare { get; init; }

    /// <summary>Whether the file has all the source's pages, laid out as they were.</summary>
    public bool KeepsShape { get; init; }

    public int Bands { get; init; }
}
