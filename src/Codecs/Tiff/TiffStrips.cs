namespace EdgeSmoothing.Codecs;

/// <summary>
/// Compresses an image's pages into strips, with its planes and bands laid out as its source had them. Deflate goes without a
/// predictor, which ImageJ before 1.53v ignores, and so shows garbage.
/// </summary>
internal sealed class TiffStrips
{
    private const int StripBytes = 1 << 18, StripsAtOnce = 64;

    /// <summary>
    /// JPEG and fax pages up to this size are one strip. A JPEG's strips must hold whole coding units of any layout.
    /// </summary>
    private const int WholePagePixels = 16 << 20, JpegUnit = 96;
    private const int Uncompressed = 1, Fax = 4, Jpeg = 7, Deflate = 8;

    private readonly Writing _job;
    private readonly ByteOrder _order;
    private readonly bool _isBig;
    private readonly TiffMetadata? _source;
    private readonly RowPacker _packer;
    private readonly JpegCoding? _jpeg;

    public TiffStrips(Writing job, ByteOrder order, bool isBig)
    {
        (_job, _order, _isBig, _source) = (job, order, isBig, job.Metadata.Extras as TiffMetadata);
        Bands = _source?.Bands.Length > 0 ? _source.Samples : 0;
        _jpeg = Bands == 0 ? JpegInTiff.CodingFor(job) : null;
        _packer = job.Packer(order.IsBig) with { Premultiply = _source is { IsPremultiplied: true } && job.Image.HasAlpha };

        // Few programs read alpha beside samples of under 8 bits.
        if (job.NarrowMaximum() is { } maximum && NarrowSamples.BitsOf(maximum) is { } bits && (bits > 8 || !job.Image.HasAlpha))
        {
            _packer = _packer.Narrowed(maximum, bits);
        }

        _packer = _source is { IsInverted: true } && job.Channels == 1 && job.KeepsSampleType && _jpeg is null
            ? _packer.Inverted()
            : _packer;
        IsPlanar = _source is { IsPlanar: true } && _jpeg is null && Samples > 1;
    }

    /// <summary>How many of the image's pages are the samples of one page of the file; 0 if each is a page.</summary>
    public int Bands { get; }

    public int Samples => Bands > 0 ? Bands : _job.Channels;

    public bool IsPlanar { get; }

    public SampleLayout Layout => _packer.Layout;

    /// <summary>ImageJ reads packed samples, such as 12-bit ones, only as they are.</summary>
    private int Compression => _jpeg is not null ? Jpeg
        : Layout.Bits == 1 && Samples == 1 ? Fax
        : Layout.Bits > 8 && Layout.Bits % 8 != 0 ? Uncompressed
        : Deflate;

    private int Photometric => _jpeg is { IsYCbCr: true } ? TiffPage.YCbCr
        : _job.Image.ColorChannels == 3 || (Bands > 0 && _source?.Bands.Length == Bands - 3) ? TiffPage.Rgb
        : _source is { HasLookUpTable: true } && Layout is { Bits: 8, Kind: NumberKind.Unsigned } && _jpeg is null
            ? TiffPage.Indexed
        : _packer.Target.Low > _packer.Target.High || _source is { ShowsInverted: true } ? TiffPage.WhiteIsZero
        : TiffPage.BlackIsZero;

    /// <summary>Appends one page's data, and returns the tags that say how it is laid out.</summary>
    public TagEntry[] Write(int page, Stream output, Work work)
    {
        Image image = _job.Image;
        (RowPacker packer, int z) = Bands > 0 ? (_packer.WithPagesAsChannels(page * Bands, Bands), 0) : (_packer, page);
        RowPacker[] planes = IsPlanar ? [.. packer.Channels.Select(packer.Only)] : [packer];
        int rows = Math.Min(image.Height, Compression is Jpeg or Fax
            ? Math.Max(1, WholePagePixels / image.Width / JpegUnit) * JpegUnit
            : Math.Max(1, StripBytes / planes[0].RowBytes));
        (RowPacker Plane, int Top)[] strips =
            [.. planes.SelectMany(plane => Enumerable.Range(0, ((image.Height - 1) / rows) + 1).Select(i => (plane, i * rows)))];
        List<long> offsets = [], counts = [];
        foreach (var batch in strips.Chunk(Compression is Jpeg or Fax ? 1 : Math.Max(StripsAtOnce, 4 * work.Threads)))
        {
            var coded = new byte[batch.Length][];
            Scheduler.For(work.Part((double)batch.Length / strips.Length), batch.Length, _ => i =>
                coded[i] = Encode(batch[i].Plane, z, batch[i].Top, Math.Min(rows, image.Height - batch[i].Top), work.Part(0)));
            foreach (byte[] strip in coded)
            {
                offsets.Add(output.Position);
                counts.Add(strip.Length);
                output.Write(strip);
            }
        }

        long[] extras = Bands > 0 ? _source?.Bands ?? []
            : _job.Channels == image.ColorChannels ? []
            : [image.HasAlpha ? _source?.ExtraSample ?? TiffPage.PlainAlpha : TiffPage.UnspecifiedExtra];
        int format = Layout.Kind switch { NumberKind.Float => 3, NumberKind.Signed => 2, _ => 1 }, pointer =
            _isBig ? 16 : TagEntry.Long;
        return
        [
            Entry(Tag.Width, TagEntry.Long, image.Width), Entry(Tag.Height, TagEntry.Long, image.Height),
            Entry(Tag.RowsPerStrip, TagEntry.Long, rows), Entry(Tag.SamplesPerPixel, TagEntry.Short, Samples),
            Entry(Tag.BitsPerSample, TagEntry.Short, [.. Enumerable.Repeat((long)Layout.Bits, Samples)]),
            Entry(Tag.SampleFormat, TagEntry.Short, [.. Enumerable.Repeat((long)format, Samples)]),
            Entry(Tag.Compression, TagEntry.Short, Compression), Entry(Tag.Photometric, TagEntry.Short, Photometric),
            Entry(Tag.PlanarConfiguration, TagEntry.Short, IsPlanar ? 2 : 1),
            Entry(Tag.StripOffsets, pointer, [.. offsets]), Entry(Tag.StripByteCounts, pointer, [.. counts]),
            .. extras.Length > 0 ? [Entry(Tag.ExtraSamples, TagEntry.Short, extras)] : Array.Empty<TagEntry>(),
            .. _jpeg is { IsYCbCr: true } ? JpegInTiff.ChromaTags(_jpeg, _order) : [],
        ];

        TagEntry Entry(int id, int type, params long[] values) => TagEntry.Of(id, type, _order, values);
    }

    private byte[] Encode(RowPacker packer, int z, int top, int rows, Work work)
    {
        if (_jpeg is not null)
        {
            return JpegEncoding.EncodeStream(
                packer.Strip(top, rows), z, _jpeg with { Bytes = _jpeg.Bytes * rows / packer.Height }, work);
        }

        var plain = new byte[rows * packer.RowBytes];
        for (int y = 0; y < rows; y++)
        {
            packer.Pack(top + y, z, plain.AsSpan(y * packer.RowBytes));
        }

        return Compression switch
        {
            Fax => FaxEncoding.Encode(plain, packer.Image.Width, rows),
            Deflate => Zlib.CompressSamples(plain),
            _ => plain,
        };
    }
}
