using UglyToad.PdfPig.Core;
using UglyToad.PdfPig.Tokens;

namespace EdgeSmoothing.Codecs;

/// <summary>An image within a PDF: which object it is, and how it is stored. It holds nothing of the open file.</summary>
internal sealed record PdfImage(long Number, int Generation, int Width, int Height) : FormatExtras(ImageFormat.Pdf)
{
    public const string Jpeg = "DCTDecode", Jpeg2000 = "JPXDecode", Fax = "CCITTFaxDecode";

    /// <summary>The last filter, which is the one that compresses pictures if any does.</summary>
    public string Filter { get; private init; } = "";

    public int Bits { get; private init; }

    /// <summary>1 or 3, after any palette.</summary>
    public int Channels { get; private init; }

    /// <summary>For each channel, its value at each index; null if the samples are no indices.</summary>
    public float[][]? Palette { get; private init; }

    /// <summary>Whether it says where to paint, and so can only ever have one bit.</summary>
    public bool IsStencil { get; private init; }

    /// <summary>Whether its largest sample is black.</summary>
    public bool IsInverted { get; private init; }

    public long Bytes { get; private init; }

    public IndirectReference Reference => new(Number, Generation);

    public override IEnumerable<string> Contents => [];

    /// <summary>Fails, with the reason, for a kind that is not decoded.</summary>
    public static PdfImage Describe(PdfFile pdf, IndirectReference reference, StreamToken stream)
    {
        DictionaryToken header = stream.StreamDictionary;
        string filter = (pdf.List(header, "Filter").LastOrDefault() as NameToken)?.Data ?? "";
        bool stencil = pdf.Get<BooleanToken>(header, "ImageMask")?.Data == true;
        int bits = stencil ? 1 : (int)(pdf.Number(header, "BitsPerComponent") ?? 8);
        (int channels, float[][]? palette) = stencil ? (1, null) : ColorsOf(pdf, pdf.Get<IToken>(header, "ColorSpace"), 0);
        double[] decode = [.. pdf.List(header, "Decode").OfType<NumericToken>().Select(limit => limit.Data)];
        double top = palette is null ? 1 : (1 << bits) - 1;
        bool inverted = palette is null && decode.Length > 0 && decode.Chunk(2).All(pair => pair is [1, 0]);
        string? problem =
            bits is not (1 or 2 or 4 or 8 or 16) || (palette is not null && (bits > 8 || filter is Jpeg or Jpeg2000))
                ? $"{bits}-bit samples of its kind are not supported"
            : !inverted && !decode.Chunk(2).All(pair => pair is [0, var high] && high == top)
                ? "its samples are shown through a curve"
            : pdf.Get<ArrayToken>(header, "Mask") is not null ? "its exact colours say where it is transparent"
            : pdf.Number(header, "SMaskInData") > 0 ? "it holds its own transparency"
            : null;
        int Side(string key) => (int)Math.Clamp(pdf.Number(header, key) ?? 0, 0, int.MaxValue);
        return problem is not null
            ? throw Problems.Unsupported(problem)
            : new(reference.ObjectNumber, reference.Generation, Side("Width"), Side("Height"))
            {
                Filter = filter,
                Bits = bits,
                Channels = channels,
                Palette = palette,
                IsStencil = stencil,
                IsInverted = inverted,
                Bytes = stream.Data.Length,
            };
    }

    public override FormatExtras WithoutPersonalData() => this;

    /// <summary>
    /// The colour space stays in the file as it is, so all that matters is whether it is grey, RGB or a palette of those.
    /// </summary>
    private static (int Channels, float[][]? Palette) ColorsOf(PdfFile pdf, IToken? space, int level)
    {
        IToken?[] parts = space is ArrayToken array ? [.. array.Data.Select(pdf.Resolve)] : [space];
        switch ((parts.FirstOrDefault() as NameToken)?.Data, parts)
        {
            case ("DeviceGray" or "CalGray", _):
                return (1, null);
            case ("DeviceRGB" or "CalRGB", _):
                return (3, null);
            case ("ICCBased", [_, StreamToken profile])
                when pdf.Number(profile.StreamDictionary, "N") is (1 or 3) and double count:
                return ((int)count, null);
            case ("Indexed", [_, var colors, _, var table]) when level == 0:
                int channels = ColorsOf(pdf, colors, level + 1).Channels;
                byte[][] entries = [.. BytesOf(pdf, table).Chunk(channels).Where(entry => entry.Length == channels).Take(256)];
                channels = entries.All(entry => entry.Distinct().Count() == 1) ? 1 : channels;
                return (channels,
                    [.. Enumerable.Range(0, channels).Select(c => Array.ConvertAll(entries, entry => (float)entry[c]))]);
            default:
                throw Problems.Unsupported("its colours are neither grey nor RGB");
        }
    }

    private static byte[] BytesOf(PdfFile pdf, IToken? token) => token switch
    {
        StringToken text => text.GetBytes(),
        HexToken digits => digits.Bytes.ToArray(),
        StreamToken stream => PdfPixels.Unfilter(pdf, stream, keepLast: false, 1 << 16).ToArray(),
        _ => [],
    };
}
