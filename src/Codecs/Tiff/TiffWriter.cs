namespace EdgeSmoothing.Codecs;

/// <summary>Writes a TIFF: the pixels of its images as they come, and at the end the directories of all their pages.</summary>
/// <param name="images">How many are to come.</param>
internal sealed class TiffWriter(Stream output, int images) : ISeriesWriter
{
    /// <summary>Samples beyond this might not fit under 32-bit offsets, since compression can gain nothing.</summary>
    private const double BigTiffBytes = 3.9e9;

    private readonly List<TagDirectory> _directories = [];
    private readonly List<WrittenPage> _pages = [];
    private TiffContent? _content;
    private PageAxes? _axes;
    private bool _isBig, _keepsLayout = true;

    public void Add(Writing job)
    {
        var source = job.Metadata.Extras as TiffMetadata;
        _content ??= Begin(job, source);
        var strips = new TiffStrips(job, _content.Order, _isBig);
        int count = job.Image.Depth / Math.Max(1, strips.Bands);
        for (int page = 0; page < count; page++)
        {
            TagEntry[] layout = strips.Write(page, output, job.Work.Part(1.0 / count));
            _directories.Add(TiffTags.For(job, page, _content.Order).With(layout));
            _pages.Add(new(
                source?.Directories.ElementAtOrDefault(page)
                    ?? page, job.Image.Width, job.Image.Height, strips.Samples, strips.Layout,
                !job.Mapping.IsIdentity));
        }

        _keepsLayout &= strips.Samples == source?.Samples && strips.IsPlanar == source.IsPlanar && job.Metadata.IsAsStored;
        if (!_isBig && output.Position > uint.MaxValue - (64 << 20))
        {
            throw Problems.CannotHold("its pages take over 4 GB. Use the extension .btf");
        }
    }

    public void Finish(Work work)
    {
        TiffContent content = _content ?? throw new InvalidOperationException();
        TiffDescriptions source = (content.Metadata.Extras as TiffMetadata)?.Descriptions ?? TiffDescriptions.None;
        content = content with { KeepsShape = _keepsLayout && _pages.Count >= source.Directories };
        List<string> first = source.For(content, _axes?.Count == _pages.Count ? _axes : null, _pages, work);
        bool inImageJ = first.Exists(text => ImageJDescription.Parse(text) is not null);
        new TagStream(output).ReplaceChain(_directories.Select((tags, page) =>
        {
            // tifffile begins each further array of a file with a description of its own.
            string[] own = tags.Texts(Tag.Description);
            IEnumerable<string> layout =
                page == 0 ? first : own.Where(text => content.KeepsShape && ShapedDescription.Parse(text) is not null);
            tags = tags.WithTexts(Tag.Description, layout.Concat(own.Where(text => !TiffDescriptions.IsLayout(text))));
            return inImageJ && content.Metadata.VoxelSize is { } size ? TiffTags.WithVoxelSize(tags, size) : tags;
        }));
    }

    private TiffContent Begin(Writing job, TiffMetadata? source)
    {
        Image image = job.Image;
        double bytes = (double)image.Pixels.Size.Count * image.Channels * job.SampleType.Bits() / 8;
        _isBig = bytes * (source is null ? images : 1) > BigTiffBytes || (images > 1 && job.SourceBytes > BigTiffBytes / 2)
            || job.Options.Extension.Equals(".btf", StringComparison.OrdinalIgnoreCase);

        // ImageJ's own metadata is bytes in the file's order, so that order stays.
        ByteOrder order = source?.PageTags[0] is { } first && first[Tag.ImageJData] is not null ? first.Order : ByteOrder.Little;
        output.Write(order.IsBig ? "MM"u8 : "II"u8);
        output.Write(
            _isBig ? [.. order.Bytes(2, 43), .. order.Bytes(2, 8), .. new byte[10]] : [.. order.Bytes(2, 42), .. new byte[4]]);

        int bands = source?.Bands.Length > 0 ? source.Samples : 0;
        IEnumerable<Axis> outer = images > 1 && job.Metadata.Extras is NiftiHeader series ? series.SeriesAxes : [];
        _axes = new(outer.Concat(image.PageAxes.All.SkipLast(bands > 0 ? 1 : 0)));
        return new(job.Metadata, job.Mapping, order)
        {
            IsNamedOme = job.Options.IsNamedOme,
            IsBare = job.Options.StripMetadata,
            Bands = bands,
        };
    }
}
