using System.Buffers;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// PNG, on the runtime's zlib. ImageSharp's codec accepts short pixel data and drops colour chunks, and its encoder
/// alone takes longer than denoising does; here rows stream straight to and from the planes, on every core.
/// </summary>
internal sealed class PngCodec : Codec
{
    /// <summary>Rows are deflated in parts of about this size, which costs well under 1% in file size.</summary>
    private const int PartBytes = 1 << 17;
    private const int PartsPerBatch = 128;

    public override ImageFormat Format => ImageFormat.Png;

    public override string Name => "PNG";

    public override IReadOnlyList<string> Extensions { get; } = [".png"];

    public override IReadOnlyList<SampleType> SampleTypes => UpToSixteenBits;

    public override Holds Holds => Holds.Alpha | Holds.PhotoMetadata;

    private static ReadOnlySpan<byte> Signature => [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A];

    public override bool Recognizes(ReadOnlySpan<byte> head) => head.StartsWith(Signature[..4]);

    public override IReadOnlyList<Decoded> Read(Reading file)
    {
        Problems.Require(
            file.Take(8).AsSpan().SequenceEqual(Signature), "its signature was altered, as a transfer in text mode does");
        var header = PngHeader.Parse(PngChunk.Read(file));
        file.Admit(header.Width, header.Height, header.IsIndexed ? 3 : header.Samples);

        var chunks = new List<PngChunk>();
        using var compressed = new PngData(file);
        for (PngChunk? chunk; (chunk = NextBesidesPixels())?.Type != "IEND";)
        {
            switch (chunk)
            {
                case { Type: "fdAT" }:
                    throw Problems.Animated(Name);
                case { Type: "CgBI" } or { IsCritical: true, Type: not "PLTE" }:
                    throw Problems.Unsupported($"it needs a PNG chunk of the unknown type {chunk.Type}");
                case not null:
                    chunks.Add(chunk);
                    break;
            }
        }

        Raster pixels = PngPixels.Read(file, header, compressed, Find("PLTE"), Find("tRNS"));
        FileMetadata metadata = PngMetadata.Read(chunks, file.Work) with
        {
            StoredMaximum = header is { Bits: < 8, IsIndexed: false } ? (1 << header.Bits) - 1 : null,
        };
        return [new(pixels, header.Layout.Type, metadata)];

        PngChunk? NextBesidesPixels()
        {
            while (compressed.TryAddNext())
            {
                file.Work.Cancellation.ThrowIfCancellationRequested();
            }

            return PngChunk.Read(file);
        }

        byte[]? Find(string type) => chunks.Find(chunk => chunk.Type == type)?.Data;
    }

    public override void Write(Writing job, Stream output)
    {
        RowPacker packer = job.Packer(bigEndian: true);
        if (job.Channels == 1 && job.NarrowMaximum() is (1 or 3 or 15) and int maximum)
        {
            packer = packer.Narrowed(maximum, int.Log2(maximum + 1));
        }

        output.Write(Signature);
        var header = PngHeader.For(job.Image.Width, job.Image.Height, packer.Layout.Bits, job.Channels);
        foreach (PngChunk chunk in PngMetadata.Write(job.Metadata).Prepend(header.ToChunk()))
        {
            chunk.Write(output);
        }

        CompressRows(packer, header, job.Work, data => new PngChunk("IDAT", data).Write(output));
        new PngChunk("IEND", []).Write(output);
    }

    /// <summary>The predicted and deflated rows alone, which a PDF holds in the same form.</summary>
    public static byte[] Compress(RowPacker packer, Work work)
    {
        using var stream = new MemoryStream();
        var header = PngHeader.For(packer.Image.Width, packer.Image.Height, packer.Layout.Bits, packer.Channels.Length);
        CompressRows(packer, header, work, data => stream.Write(data));
        return stream.ToArray();
    }

    private static void CompressRows(RowPacker packer, PngHeader header, Work work, Action<byte[]> write)
    {
        int rowsPerPart =
            Math.Clamp(PartBytes / packer.RowBytes, 1, header.Height), count = ((header.Height - 1) / rowsPerPart) + 1;
        var joiner = new Zlib.Joiner();
        foreach (int[] batch in Enumerable.Range(0, count).Chunk(PartsPerBatch))
        {
            var parts = new Zlib.Part[batch.Length];
            Scheduler.For(work.Part((double)batch.Length / count), batch.Length, _ =>
            {
                var filter = new PngRowFilter(packer.RowBytes, header.PixelBytes);
                return i =>
                {
                    int top = batch[i] * rowsPerPart, rows = Math.Min(rowsPerPart, header.Height - top);
                    byte[] filtered = ArrayPool<byte>.Shared.Rent(rows * (packer.RowBytes + 1));
                    parts[i] = Zlib.CompressPart(filter.Encode(packer, top, rows, filtered));
                    ArrayPool<byte>.Shared.Return(filtered);
                };
            });
            for (int i = 0; i < parts.Length; i++)
            {
                write(joiner.Next(parts[i], last: batch[i] == count - 1));
            }
        }
    }
}
