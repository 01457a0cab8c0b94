using System.IO.Compression;
using UglyToad.PdfPig.Filters;
using UglyToad.PdfPig.Filters.Jbig2.PdfboxJbig2;
using UglyToad.PdfPig.Filters.Jpx.OpenJpeg;
using UglyToad.PdfPig.Tokens;

namespace EdgeSmoothing.Codecs;

/// <summary>PdfPig's decoders with those for JBIG2 and JPEG 2000, and a limit on how far a stream may inflate.</summary>
internal sealed class PdfFilters : BaseFilterProvider
{
    /// <summary>For streams other than images, such as those that hold the file's objects.</summary>
    private const long UsualLimit = 256 << 20;

    private readonly StrongBox<long> _limit;

    public PdfFilters()
        : this(new(UsualLimit))
    {
    }

    private PdfFilters(StrongBox<long> limit)
        : base(new Dictionary<string, IFilter>
        {
            ["FlateDecode"] = new LimitedFlate(limit),
            ["LZWDecode"] = new LzwFilter(),
            ["RunLengthDecode"] = new RunLengthFilter(),
            ["ASCII85Decode"] = new Ascii85Filter(),
            ["ASCIIHexDecode"] = new AsciiHexDecodeFilter(),
            ["CCITTFaxDecode"] = new CcittFaxDecodeFilter(),
            ["JBIG2Decode"] = new PdfboxJbig2DecodeFilter(),
            ["JPXDecode"] = new OpenJpegJpxDecodeFilter(),
        }) => _limit = limit;

    /// <summary>Undoes the first filters of a stream.</summary>
    /// <param name="header">With no references among its filters and their parameters.</param>
    public Memory<byte> Decode(Memory<byte> data, DictionaryToken header, IReadOnlyList<NameToken> names, long limit)
    {
        try
        {
            _limit.Value = limit;
            return Problems.FromLibrary(() => GetNamedFilters(names).Select((filter, index) => (filter, index))
                .Aggregate(data, (coded, step) => step.filter.Decode(coded, header, this, step.index)));
        }
        finally
        {
            _limit.Value = UsualLimit;
        }
    }

    /// <summary>Inflates once without keeping anything, to see that the data is sound and within the limit.</summary>
    private sealed class LimitedFlate(StrongBox<long> limit) : IFilter
    {
        private const int HeaderLength = 2;

        public bool IsSupported => true;

        public Memory<byte> Decode(
            Memory<byte> input, DictionaryToken streamDictionary, IFilterProvider filterProvider, int filterIndex)
        {
            using var inflated = new DeflateStream(
                new MemoryStream(input[Math.Min(HeaderLength, input.Length)..].ToArray()), CompressionMode.Decompress);
            var buffer = new byte[1 << 16];
            for (long total = 0, count; (count = inflated.Read(buffer)) > 0;)
            {
                Problems.Require((total += count) <= limit.Value, "a stream inflates far beyond its size");
            }

            return new FlateFilter().Decode(input, streamDictionary, filterProvider, filterIndex);
        }
    }
}
