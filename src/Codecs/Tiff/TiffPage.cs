namespace EdgeSmoothing.Codecs;

/// <summary>What the tags of one TIFF page say about its samples, checked before any is read.</summary>
internal sealed class TiffPage
{
    public const int WhiteIsZero = 0, BlackIsZero = 1, Rgb = 2, Indexed = 3, Mask = 4, Cmyk = 5, YCbCr = 6, Lab = 8;
    public const int UnspecifiedExtra = 0, PremultipliedAlpha = 1, PlainAlpha = 2;

    private const int OldJpeg = 6, Jpeg = 7, FillOrder = 266, LongStrip = 8 << 20;

    public TiffPage(TagDirectory tags, Reading file)
    {
        Tags = tags;
        (Width, Height) = (tags.Number(Tag.Width, 0), tags.Number(Tag.Height, 0));
        long samples = tags.Number(Tag.SamplesPerPixel, 1), bits = tags.Number(Tag.BitsPerSample, 1);
        Problems.Require(samples is >= 1 and <= 4096 && bits is >= 1 and <= 64, "its sample layout is impossible");
        Samples = (int)samples;
        Photometric = tags.Number(Tag.Photometric, samples >= 3 ? Rgb : BlackIsZero);
        Compression = tags.Number(Tag.Compression, 1);
        long format = tags.Number(Tag.SampleFormat, 1);
        Layout = new(
            format == 3 ? NumberKind.Float : format == 2 && Photometric != Lab ? NumberKind.Signed : NumberKind.Unsigned,
            (int)bits,
            !BitConverter.IsLittleEndian);
        RefuseUnsupported(format);

        file.Admit(Width, Height, Math.Max(Samples, Photometric == Indexed ? 3 : 1));
        long[] offsets = tags.Numbers(OffsetsTag), counts = tags.Numbers(CountsTag);
        if (offsets.Zip(counts).Any(part => part.First < 0 || part.Second < 0 || part.First > file.Length - part.Second))
        {
            throw Problems.Truncated();
        }

        // A tile may overhang the page, but one far larger than the page is a way to exhaust memory.
        (ChunkWidth, ChunkHeight) = IsTiled
            ? (tags.Number(Tag.TileWidth, 0), tags.Number(Tag.TileLength, 0))
            : (Width, Math.Min(Height, tags.Number(Tag.RowsPerStrip, Height)));
        double largest = Math.Max(1 << 22, 4.0 * Width * Height);
        Problems.Require(
            ChunkWidth > 0 && ChunkHeight > 0 && (double)ChunkWidth * ChunkHeight <= largest,
            "its strips or tiles have an impossible size");
    }

    public TagDirectory Tags { get; }

    /// <summary>Those of the whole file.</summary>
    public TiffDescriptions Descriptions { get; init; } = TiffDescriptions.None;

    public long Width { get; }

    public long Height { get; }

    public int Samples { get; }

    public long Photometric { get; }

    public long Compression { get; }

    /// <summary>In this machine's byte order, as LibTiff delivers samples.</summary>
    public SampleLayout Layout { get; }

    /// <summary>The size of a strip or a tile.</summary>
    public long ChunkWidth { get; }

    public long ChunkHeight { get; }

    public bool IsJpeg => Compression is Jpeg or OldJpeg;

    public bool IsTiled => Tags[Tag.TileWidth] is not null;

    public bool IsPlanar => Samples > 1 && Tags.Number(Tag.PlanarConfiguration, 1) == 2;

    public int OffsetsTag => Tags[Tag.TileOffsets] is null ? Tag.StripOffsets : Tag.TileOffsets;

    public int CountsTag => Tags[Tag.TileByteCounts] is null ? Tag.StripByteCounts : Tag.TileByteCounts;

    /// <summary>Colour spaces that LibTiff turns into 8-bit RGB for us.</summary>
    public bool NeedsConversion =>
        Compression == OldJpeg || (Photometric == YCbCr && (Compression != Jpeg || IsPlanar));

    public int ColorSamples => Photometric switch { Rgb or YCbCr or Lab => 3, Cmyk => 4, _ => 1 };

    /// <summary>How the sample after the colours is meant, when there is exactly one. Corel writes 999 for alpha.</summary>
    public long ExtraSample => Math.Min(PlainAlpha, Tags.Number(Tag.ExtraSamples, PlainAlpha));

    /// <summary>The size of its samples when they are not compressed.</summary>
    public long PlainBytes => Height * (IsPlanar ? Samples * Layout.BytesFor(Width) : Layout.BytesFor(Width * Samples));

    /// <summary>Whether its strips are too large to be decoded whole, and of a kind that can be decoded row by row.</summary>
    public bool HasLongStrips => !IsTiled && !IsJpeg && !HasWidePredictor && Tags.Number(FillOrder, 1) == 1
        && (double)PlainBytes * ChunkHeight / Height > LongStrip && !Tags.Numbers(CountsTag).Contains(0);

    /// <summary>LibTiff.NET cannot add up differences of 64 bits.</summary>
    public bool HasWidePredictor => Layout.Bits == 64 && Tags.Number(Tag.Predictor, 1) == 2;

    /// <summary>Whether the samples are channels of a measurement, such as stains or bands, and not colour with alpha.</summary>
    public bool IsMultichannel => Samples > ColorSamples + 1 || (Samples == 2 && ExtraSample == UnspecifiedExtra);

    private void RefuseUnsupported(long format)
    {
        bool width = Layout.Kind == NumberKind.Float ? Layout.Bits is 16 or 32 or 64 : Layout.Bits is <= 16 or 32;
        string? kind =
            Photometric is 32803 or 34892 || Tags[Tag.DngVersion] is not null ? "camera raw data (such as DNG, NEF or ARW)"
            : Photometric is < 0 or (> YCbCr and not Lab) ? $"colour space {Photometric}"
            : format is < 1 or > 4 ? "complex samples"
            : !width ? $"{Layout.Bits}-bit {Layout.Kind.ToString().ToLowerInvariant()} samples"
            : Tags.Numbers(Tag.BitsPerSample).Take(Samples).Distinct().Count() > 1 ? "channels of different depths"
            : Tags.Number(32997, 1) > 1 ? "three-dimensional tiles"
            : Photometric is Indexed or Cmyk or Lab && (Layout.Kind != NumberKind.Unsigned || Layout.Bits > 16 || IsMultichannel)
            ? "such palette, CMYK or Lab samples"
            : Compression switch
            {
                1 or 2 or 3 or 4 or 5 or OldJpeg or Jpeg or 8 or 32771 or 32773 or 32946 => null,
                33003 or 33005 or 34712 => "JPEG 2000 compression",
                34925 => "LZMA compression",
                50000 => "Zstandard compression",
                50001 => "WebP compression",
                _ => $"compression method {Compression}",
            };
        if (kind is not null)
        {
            throw Problems.Unsupported($"TIFF with {kind} is not supported");
        }

        Problems.Require(Samples >= ColorSamples, "it has fewer samples than its colour space needs");
    }
}
