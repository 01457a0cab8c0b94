using System.Globalization;
using System.Text;
using UglyToad.PdfPig.Core;
using UglyToad.PdfPig.Tokens;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// Writes a copy of a PDF with some images replaced: those as they come, and at the end every other object that the file's root
/// and its information lead to, under its old number. No other stream is decoded or changed.
/// </summary>
internal sealed class PdfWriter(Stream output) : ISeriesWriter, IDisposable
{
    /// <summary>The entries of an image that say how its data is coded.</summary>
    private static readonly string[] CodingKeys = ["Filter", "DecodeParms", "BitsPerComponent", "DL"];

    private readonly SortedDictionary<long, (long Offset, int Generation)> _written = [];
    private readonly Stack<IndirectReference> _pending = [];
    private (SourceFile Source, FileStream Stream, PdfFile Pdf)? _original;
    private bool _strips;

    public void Add(Writing job)
    {
        if (job.Metadata.Extras is not PdfImage image || job.Image.Info.Origin is not SourceFile source)
        {
            throw Problems.CannotHold(
                "only the images of a PDF can go back into a copy of it. To make a new PDF, use img2pdf for example");
        }

        PdfFile pdf = (_original ??= Open(source)).Pdf;
        _strips = job.Options.StripMetadata;
        if (!source.Is(job.Image) || job.Options is not { BitDepth: null, Quality: null })
        {
            var coded = PdfEncoding.Of(job, image);
            string parameters = coded.Parameters.Length > 0 ? $"/DecodeParms<<{coded.Parameters}>>" : "";
            DictionaryToken header = ((StreamToken)pdf.Read(image.Reference)!).StreamDictionary;
            PutObject(image.Reference, () => PutStream(
                header.Data.Where(entry => !CodingKeys.Contains(entry.Key)),
                $"/Filter/{coded.Filter}/BitsPerComponent {coded.Bits}{parameters}",
                coded.Data));
        }
    }

    public void Finish(Work work)
    {
        (SourceFile source, _, PdfFile pdf) = _original ?? throw new InvalidOperationException();
        var trailer = pdf.Structure.Trailer;
        var entries = new Dictionary<string, IToken> { ["Root"] = new IndirectReferenceToken(trailer.Root) };
        if (trailer.Info is { } information && !_strips)
        {
            entries["Info"] = information;
        }

        if (trailer.Identifier.Count > 0)
        {
            entries["ID"] = new ArrayToken([.. trailer.Identifier]);
        }

        entries.Values.OfType<IndirectReferenceToken>().ToList().ForEach(start => _pending.Push(start.Data));
        while (_pending.TryPop(out IndirectReference next))
        {
            work.Cancellation.ThrowIfCancellationRequested();
            if (!_written.ContainsKey(next.ObjectNumber) && pdf.Read(next) is { } content)
            {
                PutObject(next, () => Put(content));
            }
        }

        PutIndex(entries);
        source.RequireUnchanged();
        Dispose();
    }

    public void Dispose() => _original?.Stream.Dispose();

    private (SourceFile, FileStream, PdfFile) Open(SourceFile source)
    {
        source.RequireUnchanged();
        var stream = new FileStream(source.Path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, 1 << 16);
        try
        {
            // The second line tells programs that the file is not text.
            Put($"{Encoding.Latin1.GetString(ImageReader.ReadHead(stream), 0, "%PDF-1.4".Length)}\n%\u00E2\u00E3\u00CF\u00D3\n");
            return (source, stream, new PdfFile(stream));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The table of where each object lies, with a section for each run of numbers, and the trailer.</summary>
    private void PutIndex(Dictionary<string, IToken> trailer)
    {
        long start = output.Position;
        Put($"xref\n0 1\n0000000000 65535 f \n");
        foreach (var run in _written.Select((entry, index) => (entry, Run: entry.Key - index))
            .GroupBy(item => item.Run, item => item.entry))
        {
            Put($"{run.First().Key} {run.Count()}\n");
            run.ToList().ForEach(entry => Put($"{entry.Value.Offset:D10} {entry.Value.Generation:D5} n \n"));
        }

        Put($"trailer\n");
        PutDictionary(trailer, $"/Size {_written.Keys.Last() + 1}");
        Put($"\nstartxref\n{start}\n%%EOF\n");
    }

    private void PutObject(IndirectReference number, Action content)
    {
        _written[number.ObjectNumber] = (output.Position, number.Generation);
        Put($"{number.ObjectNumber} {number.Generation} obj\n");
        content();
        Put($"\nendobj\n");
    }

    private void Put(IToken token)
    {
        switch (token)
        {
            case StreamToken stream:
                PutStream(stream.StreamDictionary.Data, "", stream.Data.Span);
                break;
            case DictionaryToken dictionary:
                PutDictionary(dictionary.Data, "");
                break;
            case ArrayToken array:
                Put($"[");
                array.Data.ToList().ForEach(Put);
                Put($"]");
                break;
            case IndirectReferenceToken reference:
                _pending.Push(reference.Data);
                Put($" {reference.Data.ObjectNumber} {reference.Data.Generation} R");
                break;
            default:
                Put($"{PdfSyntax.Of(token)}");
                break;
        }
    }

    private void PutDictionary(IEnumerable<KeyValuePair<string, IToken>> entries, string more)
    {
        Put($"<<");
        foreach ((string key, IToken value) in entries.Where(entry => !_strips || entry.Key is not ("Metadata" or "PieceInfo")))
        {
            Put($"{PdfSyntax.Name(key)}");
            Put(value);
        }

        Put($"{more}>>");
    }

    private void PutStream(IEnumerable<KeyValuePair<string, IToken>> entries, string more, ReadOnlySpan<byte> data)
    {
        PutDictionary(entries.Where(entry => entry.Key != "Length"), $"{more}/Length {data.Length}");
        Put($"\nstream\n");
        output.Write(data);
        Put($"\nendstream");
    }

    private void Put(FormattableString text) =>
        output.Write(Encoding.Latin1.GetBytes(text.ToString(CultureInfo.InvariantCulture)));
}
