namespace EdgeSmoothing.Codecs;

/// <summary>
/// TIFF. LibTiff.NET decompresses. Tags go through <see cref="TagStream"/>, because LibTiff ends a broken chain of pages as if it
/// were complete, and cannot write EXIF directories.
/// </summary>
internal sealed class TiffCodec : Codec
{
    /// <summary>The bits of NewSubfileType for a reduced copy of another page, and for its mask.</summary>
    private const int SubfileType = 254, Overview = 1, Mask = 4;

    public override ImageFormat Format => ImageFormat.Tiff;

    public override string Name => "TIFF";

    public override IReadOnlyList<string> Extensions { get; } = [".tif", ".tiff", ".btf"];

    public override IReadOnlyList<SampleType> SampleTypes { get; } = Enum.GetValues<SampleType>();

    public override Holds Holds =>
        Holds.Alpha | Holds.Pages | Holds.PhotoMetadata | Holds.Measurements | Holds.Bands | Holds.NoData;

    public override bool Recognizes(ReadOnlySpan<byte> head) => TagStream.IsHeader(head);

    public override IReadOnlyList<Decoded> Read(Reading file)
    {
        TagDirectory[] chain = ReadChain(file);
        int[] kept =
            [.. Enumerable.Range(0, chain.Length).Where(i => (chain[i].Number(SubfileType, 0) & (Overview | Mask)) == 0)];
        kept = kept.Length > 0 ? kept : [.. Enumerable.Range(0, chain.Length)];
        var descriptions = TiffDescriptions.Read(chain[kept[0]], file.Name, chain.Length, kept.Length);
        TiffPage[] pages = [.. kept.Select(i => new TiffPage(chain[i], file) { Descriptions = descriptions })];
        int count = CountSlices(pages, descriptions, file);
        bool oneSize = pages.All(page => (page.Width, page.Height) == (pages[0].Width, pages[0].Height));
        double[] samples = [.. pages.Select(page => (double)page.Width * page.Height * page.Samples)];
        file.AdmitTotal(
            pages.Average(page => (double)page.Width * page.Height) * count, oneSize ? samples.Average() * count : samples.Max());

        Decoded[] decoded =
            oneSize ? [.. Enumerable.Range(0, count).Select(z => Decode(file, pages, z, file.Work.Part(1.0 / count)))] : [];
        if (oneSize && Pages.Stack(
            decoded, page => (OwnTags(page).PageTags[0].Number(Tag.Orientation, 1), OwnTags(page).Bands.Length)) is [var stack])
        {
            return [Finish(WithTagsOfAll(stack, decoded[..pages.Length]), kept, count)];
        }

        file.Work.Warn($"The file's {count} pages differ in size or kind. Each becomes a numbered image of its own.");
        return new LazyImages(count, z => Finish(oneSize ? decoded[z] : Decode(file, pages, z, file.Work), [kept[z]], 1));

        Decoded Finish(Decoded image, int[] directories, int slices)
        {
            TiffMetadata own = OwnTags(image) with { Descriptions = descriptions, Directories = directories };
            FileMetadata metadata =
                descriptions.Describe(image.Metadata with { Extras = own }, own.PageTags[0], directories, slices);
            PageAxes? axes = own.Bands.Length == 0 ? metadata.Axes : new(
            [
                .. metadata.Axes?.All ?? [new(Axis.Unknown, slices)],
                new(metadata.Axes?.LengthOf(Axis.Channels) > 1 ? Axis.Bands : Axis.Channels, own.Samples),
            ]);
            string[] dropped = kept.Length < chain.Length ? ["overviews and masks"] : [];
            return Pages.WithMeasuredRange(image with
            {
                IsVolume = axes?.LengthOf(Axis.Slices) > 1,
                Metadata = metadata with { Axes = axes, LeftBehind = [.. metadata.LeftBehind, .. dropped] },
            });
        }
    }

    public override ISeriesWriter BeginSeries(Stream output, int images) => new TiffWriter(output, images);

    public override void Write(Writing job, Stream output) => BeginSeries(output, 1).WriteOnly(job);

    private static TiffMetadata OwnTags(Decoded page) =>
        page.Metadata.Extras as TiffMetadata ?? throw new InvalidOperationException();

    private static Decoded WithTagsOfAll(Decoded stack, Decoded[] pages)
    {
        // Pages are written alike, so JPEG serves only if all had it, and then at the finest quality among them.
        JpegCoding[] codings = [.. pages.Select(page => page.Metadata.Jpeg).OfType<JpegCoding>()];
        JpegCoding? jpeg = codings.Length < pages.Length
            ? null
            : codings.MaxBy(coding => coding.Quality)! with { Bytes = codings.Max(c => c.Bytes) };
        TiffMetadata tags = OwnTags(stack) with
        {
            PageTags = [.. pages.Select(page => OwnTags(page).PageTags[0])],
            HasLookUpTable = pages.All(page => OwnTags(page).HasLookUpTable),
        };
        return stack with { Metadata = stack.Metadata with { Extras = tags, Jpeg = jpeg } };
    }

    private static TagDirectory[] ReadChain(Reading file)
    {
        var stream = new TagStream(file.Stream);
        TagDirectory[] chain = [.. stream.ReadChain()];
        Problems.Require(chain.Length > 0, "it has no pages");

        // Raw files show a preview as their page and keep the sensor's data in a side directory.
        return chain[0][Tag.DngVersion] is not null || chain[0].Numbers(Tag.SubDirectories).Take(16)
            .Any(offset => stream.TryReadDirectory(offset, 1)?.Number(Tag.Photometric, 0) is 32803 or 34892)
            ? throw Problems.Unsupported("camera raw files (such as DNG, NEF or ARW) are not supported")
            : chain;
    }

    /// <summary>ImageJ and tifffile write a large stack as one directory followed by all the slices.</summary>
    private static int CountSlices(TiffPage[] pages, TiffDescriptions descriptions, Reading file)
    {
        double slices =
            descriptions.ImageJ?.Images ?? (descriptions.Shaped is { IsTruncated: true } shaped ? shaped.PagesOf(pages[0]) : 1);
        if (pages is not [{ Compression: 1, IsTiled: false, NeedsConversion: false } page] || slices < 2)
        {
            return pages.Length;
        }

        return page.Tags.Number(Tag.StripOffsets, 0) + (slices * page.PlainBytes) <= file.Length
            ? (int)slices
            : throw Problems.Truncated();
    }

    private static Decoded Decode(Reading file, TiffPage[] pages, int z, Work work)
    {
        TiffPage page = pages[Math.Min(z, pages.Length - 1)];
        Raster stored = z < pages.Length
            ? Problems.FromLibrary(() => TiffSamples.Read(page, file, work))
            : TiffSamples.ReadFollowing(page, z, file);
        return TiffColor.Interpret(stored, page, TiffMetadata.Read(page) with { Jpeg = JpegInTiff.CodingOf(page, file) }, work);
    }
}
