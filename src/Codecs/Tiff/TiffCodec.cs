using BitMiracle.LibTiff.Classic;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// TIFF. LibTiff.NET compresses and decompresses. Tags go through <see cref="TagStream"/>, because LibTiff ends a broken
/// chain of pages as if it were complete, and cannot write EXIF directories.
/// </summary>
internal sealed class TiffCodec : Codec
{
    private const int StripBytes = 1 << 18;

    /// <summary>Samples beyond this might not fit under 32-bit offsets, since compression can gain nothing.</summary>
    private const double BigTiffBytes = 3.9e9;

    public override ImageFormat Format => ImageFormat.Tiff;

    public override string Name => "TIFF";

    public override IReadOnlyList<string> Extensions { get; } = [".tif", ".tiff", ".btf"];

    public override IReadOnlyList<SampleType> SampleTypes { get; } = Enum.GetValues<SampleType>();

    public override Holds Holds => Holds.Alpha | Holds.Pages | Holds.PhotoMetadata | Holds.VoxelSize;

    public override bool Recognizes(ReadOnlySpan<byte> head) => TagStream.IsHeader(head);

    public override IReadOnlyList<Decoded> Read(Reading file)
    {
        TiffPage[] pages = ReadPages(file);
        ImageJDescription? imageJ = ImageJDescription.Parse(pages[0].Tags.Text(Tag.Description));
        int count = CountSlices(pages, imageJ, file);
        file.AdmitTotal(
            pages.Average(page => (double)page.Width * page.Height) * count,
            pages.Average(page => (double)page.Width * page.Height * page.Samples) * count);

        Decoded[] decoded = [.. Enumerable.Range(0, count).Select(z => Decode(file, pages, z, file.Work.Part(1.0 / count)))];
        IReadOnlyList<Decoded> images = Pages.Stack(decoded, page => OwnTags(page).PageTags[0].Number(Tag.Orientation, 1));
        if (images.Count > 1)
        {
            file.Work.Warn($"The file's {count} pages differ in size or kind. Each becomes a numbered image of its own.");
            return [.. images.Select(Pages.WithMeasuredRange)];
        }

        TiffMetadata tags =
            OwnTags(images[0]) with { PageTags = [.. decoded.Take(pages.Length).Select(page => OwnTags(page).PageTags[0])] };
        bool volume = imageJ is { IsZStack: true } && imageJ.Images == images[0].Pixels.Depth;

        // Pages are written alike, so JPEG serves only if all had it, and then at the finest quality among them.
        JpegCoding[] codings = [.. decoded.Select(page => page.Metadata.Jpeg).OfType<JpegCoding>()];
        JpegCoding? jpeg =
            codings.Length < count ? null : codings.MaxBy(coding => coding.Quality)! with { Bytes = codings.Max(c => c.Bytes) };
        return [Pages.WithMeasuredRange(
            images[0] with { IsVolume = volume, Metadata = images[0].Metadata with { Extras = tags, Jpeg = jpeg } })];

        static TiffMetadata OwnTags(Decoded page) =>
            page.Metadata.Extras as TiffMetadata ?? throw new InvalidOperationException();
    }

    public override void Write(Writing job, Stream output)
    {
        var source = job.Metadata.Extras as TiffMetadata;
        bool inverted = source is { IsInverted: true } && job.Channels == 1 && job.KeepsSampleType;
        RowPacker packer = job.Packer(!BitConverter.IsLittleEndian) with { Premultiply = source is { IsPremultiplied: true } };
        if (job.NarrowMaximum() is { } maximum && NarrowSamples.BitsOf(maximum) is { } bits)
        {
            packer = packer.Narrowed(maximum, bits);
        }

        bool big = (double)packer.RowBytes * job.Image.Height * job.Image.Depth > BigTiffBytes
            || job.Options.Extension.Equals(".btf", StringComparison.OrdinalIgnoreCase);

        // ImageJ's own metadata is bytes in the file's order, so that order stays wherever LibTiff can write it.
        ByteOrder order =
            !big && source?.PageTags[0] is { } first && first[Tag.ImageJData] is not null ? first.Order : ByteOrder.Little;
        if (!big && JpegInTiff.CodingFor(job) is { } coding)
        {
            JpegInTiff.Write(job, coding, order, output);
            return;
        }

        using (var file = new LibTiffFile(output, $"w{(order.IsBig ? 'b' : 'l')}{(big ? "8" : "4")}"))
        {
            for (int z = 0; z < job.Image.Depth; z++)
            {
                WritePage(
                    file.Tiff, inverted ? packer.Inverted() : packer, z, source?.ExtraSample ?? TiffPage.PlainAlpha, job.Work);
            }
        }

        var tags = new TagStream(output);
        TagDirectory[] written = [.. tags.ReadChain()];
        tags.ReplaceChain(written.Select((page, z) => TiffMetadata.TagsFor(job, z, order).With(page.Entries)));
    }

    private static TiffPage[] ReadPages(Reading file)
    {
        var stream = new TagStream(file.Stream);
        TagDirectory[] chain = [.. stream.ReadChain()];
        Problems.Require(chain.Length > 0, "it has no pages");

        // Raw files show a preview as their page and keep the sensor's data in a side directory.
        if (chain[0].Numbers(Tag.SubDirectories).Take(16)
            .Any(offset => stream.TryReadDirectory(offset, 1)?.Number(Tag.Photometric, 0) is 32803 or 34892))
        {
            throw Problems.Unsupported("camera raw files (such as DNG, NEF or ARW) are not supported");
        }

        return [.. chain.Select(tags => new TiffPage(tags, file))];
    }

    /// <summary>ImageJ writes a large stack as one directory followed by all the slices.</summary>
    private static int CountSlices(TiffPage[] pages, ImageJDescription? imageJ, Reading file)
    {
        if (pages is not [{ Compression: 1, IsTiled: false, IsPlanar: false, NeedsConversion: false } page]
            || imageJ is not { Images: > 1 })
        {
            return pages.Length;
        }

        double bytes = imageJ.Images * page.Layout.BytesFor(page.Width * page.Samples) * page.Height;
        return page.Tags.Number(Tag.StripOffsets, 0) + bytes <= file.Length ? (int)imageJ.Images : throw Problems.Truncated();
    }

    private static Decoded Decode(Reading file, TiffPage[] pages, int z, Work work)
    {
        TiffPage page = pages[Math.Min(z, pages.Length - 1)];
        Raster stored = z < pages.Length
            ? Problems.FromLibrary(() => TiffSamples.Read(page, file, work))
            : TiffSamples.ReadFollowing(page, z, file);
        return TiffColor.Interpret(stored, page, TiffMetadata.Read(page) with { Jpeg = JpegInTiff.CodingOf(page, file) }, work);
    }

    private static void WritePage(Tiff tiff, RowPacker packer, int z, long extraSample, Work work)
    {
        (Image image, SampleLayout layout) = (packer.Image, packer.Layout);
        int rowsPerStrip = Math.Clamp(StripBytes / packer.RowBytes, 1, image.Height);
        bool fax = layout.Bits == 1 && image.Channels == 1, inverted = packer.Target.Low > packer.Target.High;
        tiff.SetField(TiffTag.IMAGEWIDTH, image.Width);
        tiff.SetField(TiffTag.IMAGELENGTH, image.Height);
        tiff.SetField(TiffTag.SAMPLESPERPIXEL, image.Channels);
        tiff.SetField(TiffTag.BITSPERSAMPLE, layout.Bits);
        tiff.SetField(TiffTag.SAMPLEFORMAT, layout.Kind switch
        {
            NumberKind.Float => SampleFormat.IEEEFP,
            NumberKind.Signed => SampleFormat.INT,
            _ => SampleFormat.UINT,
        });
        tiff.SetField(
            TiffTag.PHOTOMETRIC,
            image.ColorChannels == 3 ? Photometric.RGB : inverted ? Photometric.MINISWHITE : Photometric.MINISBLACK);
        tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
        tiff.SetField(TiffTag.ROWSPERSTRIP, rowsPerStrip);
        tiff.SetField(TiffTag.COMPRESSION, fax ? Compression.CCITTFAX4 : Compression.ADOBE_DEFLATE);
        if (image.HasAlpha)
        {
            tiff.SetField(TiffTag.EXTRASAMPLES, 1, new[] { (short)Math.Clamp(extraSample, 0, 2) });
        }

        if (!fax)
        {
            tiff.SetField(TiffTag.ZIPQUALITY, 3);
        }

        // LibTiff.NET swaps bytes before it takes differences, which garbles wide samples in the other byte order.
        if (layout.Kind != NumberKind.Float && (layout.Bits == 8 || (layout.Bits == 16 && !tiff.IsByteSwapped())))
        {
            tiff.SetField(TiffTag.PREDICTOR, Predictor.HORIZONTAL);
        }

        var strip = new byte[rowsPerStrip * packer.RowBytes];
        for (int top = 0; top < image.Height; top += rowsPerStrip)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            int rows = Math.Min(rowsPerStrip, image.Height - top);
            for (int y = 0; y < rows; y++)
            {
                packer.Pack(top + y, z, strip.AsSpan(y * packer.RowBytes));
            }

            RequireWritten(tiff.WriteEncodedStrip(top / rowsPerStrip, strip, rows * packer.RowBytes) >= 0);
            work.Advance((double)rows / image.Height / image.Depth);
        }

        RequireWritten(tiff.WriteDirectory());
    }

    private static void RequireWritten(bool written)
    {
        if (!written || LibTiffFile.HasFailed)
        {
            throw LibTiffFile.WriteFailure();
        }
    }
}
