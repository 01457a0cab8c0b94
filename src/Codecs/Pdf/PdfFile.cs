using UglyToad.PdfPig;
using UglyToad.PdfPig.Core;
using UglyToad.PdfPig.Exceptions;
using UglyToad.PdfPig.Tokens;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// An open PDF. PdfPig parses its objects, each when it is asked for, so the file is never in memory as a whole.
/// </summary>
internal sealed class PdfFile
{
    /// <summary>Deeper nesting than this is a loop.</summary>
    private const int MostLevels = 64;

    private static readonly string[] ResourceKinds = ["XObject", "Pattern"];

    private readonly PdfDocument _document;

    /// <param name="stream">It stays the caller's.</param>
    public PdfFile(Stream stream)
    {
        stream.Position = 0;
        _document = Problems.FromLibrary(() =>
        {
            try
            {
                return PdfDocument.Open(stream, new ParsingOptions { FilterProvider = Filters, SkipMissingFonts = true });
            }
            catch (PdfDocumentEncryptedException)
            {
                throw Encrypted();
            }
        });
        if (_document.IsEncrypted)
        {
            throw Encrypted();
        }
    }

    public PdfFilters Filters { get; } = new();

    public Structure Structure => _document.Structure;

    public DictionaryToken Catalog => Structure.Catalog.CatalogDictionary;

    public bool IsSigned =>
        Catalog.ContainsKey(NameToken.Create("Perms"))
            || List(Get<DictionaryToken>(Catalog, "AcroForm"), "Fields").Any(entry => IsSignature(entry, 0));

    /// <summary>What a reference leads to, or the token itself. A reference to nothing is null.</summary>
    public IToken? Resolve(IToken? token)
    {
        for (int level = 0; token is IndirectReferenceToken reference && level < MostLevels; level++)
        {
            token = Read(reference.Data);
        }

        return token;
    }

    public IToken? Read(IndirectReference reference) => Structure.CrossReferenceTable.ObjectOffsets.ContainsKey(reference)
        ? Problems.FromLibrary(() => Structure.GetObject(reference)?.Data)
        : null;

    public T? Get<T>(DictionaryToken? owner, string key)
        where T : class, IToken => Resolve(owner?.Data.GetValueOrDefault(key)) as T;

    public double? Number(DictionaryToken? owner, string key) => Get<NumericToken>(owner, key)?.Data;

    /// <summary>The resolved items of an array. Anything else counts as an array of one.</summary>
    public IToken[] List(DictionaryToken? owner, string key) => Get<IToken>(owner, key) switch
    {
        ArrayToken array => [.. array.Data.Select(item => Resolve(item) ?? NullToken.Instance)],
        null or NullToken => [],
        var single => [single],
    };

    /// <summary>Each image once, with the first page that has it and that page's box, in the order of the pages.</summary>
    public IEnumerable<(IndirectReference Image, int Page, double[] Box)> Images(CancellationToken cancellation)
    {
        var seen = new HashSet<IndirectReference>();
        return Pages(Catalog.Data.GetValueOrDefault("Pages"), null, [], 0, seen).SelectMany((page, index) =>
        {
            cancellation.ThrowIfCancellationRequested();
            return ImagesIn(page.Resources, 0, seen).Select(image => (image, index + 1, page.Box));
        });
    }

    private static ImageException Encrypted() =>
        Problems.Unsupported("it is an encrypted PDF. Decrypt it first, with qpdf for example");

    private bool IsSignature(IToken token, int level) => token is DictionaryToken field && level < MostLevels / 4
        && (Get<DictionaryToken>(field, "V")?.Data.ContainsKey("ByteRange") == true
            || List(field, "Kids").Any(kid => IsSignature(kid, level + 1)));

    /// <summary>A page takes the resources and the box that it lacks from the nodes above it.</summary>
    private IEnumerable<(DictionaryToken? Resources, double[] Box)> Pages(
        IToken? token, DictionaryToken? resources, double[] box, int level, HashSet<IndirectReference> seen)
    {
        if ((token is IndirectReferenceToken reference && !seen.Add(reference.Data)) || level > MostLevels
            || Resolve(token) is not DictionaryToken node)
        {
            return [];
        }

        resources = Get<DictionaryToken>(node, "Resources") ?? resources;
        box = List(node, "MediaBox").OfType<NumericToken>().Select(side => side.Data).ToArray() is { Length: 4 } own ? own : box;
        return Get<ArrayToken>(node, "Kids")?.Data.SelectMany(kid => Pages(kid, resources, box, level + 1, seen))
            ?? [(resources, box)];
    }

    /// <summary>Forms, and the patterns that some programs paint a page with, have resources of their own.</summary>
    private IEnumerable<IndirectReference> ImagesIn(DictionaryToken? resources, int level, HashSet<IndirectReference> seen)
    {
        IEnumerable<IToken> entries = ResourceKinds.SelectMany(kind => Get<DictionaryToken>(resources, kind)?.Data.Values ?? []);
        foreach (IndirectReferenceToken entry in entries.OfType<IndirectReferenceToken>()
            .Where(entry => level < MostLevels && seen.Add(entry.Data)))
        {
            DictionaryToken? header = (Read(entry.Data) as StreamToken)?.StreamDictionary;
            foreach (IndirectReference image in Get<NameToken>(header, "Subtype")?.Data == "Image"
                ? [entry.Data]
                : ImagesIn(Get<DictionaryToken>(header, "Resources"), level + 1, seen))
            {
                yield return image;
            }
        }
    }
}
