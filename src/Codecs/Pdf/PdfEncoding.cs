namespace EdgeSmoothing.Codecs;

/// <summary>An image compressed to take another's place in a PDF, in that one's colour space.</summary>
/// <param name="Parameters">The filter's dictionary, in PDF's syntax.</param>
internal sealed record PdfEncoding(byte[] Data, string Filter, int Bits, string Parameters = "")
{
    /// <summary>JPEG 2000 is not written. JPEG takes its place, at the first of these qualities that gives a like size.</summary>
    private static readonly int[] Qualities = [92, 85, 75, 65, 50];

    public static PdfEncoding Of(Writing job, PdfImage source)
    {
        RowPacker packer = source.IsInverted ? job.Packer(bigEndian: true).Inverted() : job.Packer(bigEndian: true);
        if (source.Palette is { } palette)
        {
            return AsRows(Indices(job, palette, source.Bits), source.Bits, job.Work);
        }

        if (source.Filter is PdfImage.Jpeg or PdfImage.Jpeg2000 && job.SampleType == SampleType.UInt8)
        {
            return AsJpeg(packer, job, source);
        }

        // A stencil has no greys, so what a filter made of it is cut at the middle.
        int bits = source.IsStencil ? 1 : NarrowSamples.BitsOf(job.NarrowMaximum()) ?? packer.Layout.Bits;
        packer = job.Packer(bigEndian: true).Narrowed((1 << bits) - 1, bits);
        return AsRows(source.IsInverted ? packer.Inverted() : packer, bits, job.Work);
    }

    private static PdfEncoding AsJpeg(RowPacker packer, Writing job, PdfImage source)
    {
        int? given = job.Options.Quality;
        IEnumerable<JpegCoding> codings = job.Metadata.Jpeg is { } own ? [own.For(job.Channels, given)]
            : (given is null ? Qualities : [given.Value])
                .Select(quality => JpegCoding.Standard(quality, job.Channels).WithHalvedChroma());
        byte[] data = [];
        foreach (JpegCoding coding in codings)
        {
            data = JpegEncoding.EncodeStream(packer, 0, coding, job.Work);
            if (SizeLimit.Fits(data.Length, source.Bytes))
            {
                break;
            }
        }

        return new(data, PdfImage.Jpeg, 8);
    }

    /// <summary>One bit goes as Group 4, unless Flate is smaller, as for a halftone. More go as the rows of a PNG.</summary>
    private static PdfEncoding AsRows(RowPacker packer, int bits, Work work)
    {
        (int width, int height, int channels) = (packer.Image.Width, packer.Image.Height, packer.Channels.Length);
        var flate = new PdfEncoding(
            PngCodec.Compress(packer, work), "FlateDecode", bits,
                $"/Predictor 15/Colors {channels}/BitsPerComponent {bits}/Columns {width}");
        if (bits * channels > 1)
        {
            return flate;
        }

        // Group 4 is smallest when the paper is its white, which is a bit of 0 to the encoder.
        bool mostlyOnes = packer.Image.Pixels.Planes[0]
            .Average() > (packer.Image.Black + packer.Image.White) / 2 == packer.Target.High > packer.Target.Low;
        using var rows = new MemoryStream();
        (mostlyOnes ? packer.Inverted() : packer).WritePage(rows, 0, work.Part(0));
        var fax = new PdfEncoding(
            FaxEncoding.Encode(rows.ToArray(), width, height), PdfImage.Fax, 1,
                $"/K -1/Columns {width}/Rows {height}/BlackIs1 {(mostlyOnes ? "false" : "true")}");
        return fax.Data.Length <= flate.Data.Length ? fax : flate;
    }

    /// <summary>
    /// Each pixel takes the nearest colour of the palette, so that the file keeps its size and its colour space.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static RowPacker Indices(Writing job, float[][] palette, int bits)
    {
        Raster pixels = job.Image.Pixels;
        var indices = Raster.Allocate(pixels.Size, 1, new(0, (1 << bits) - 1));
        (var known, int colors) = (new Dictionary<int, int>(), Math.Min(palette[0].Length, 1 << bits));
        for (int p = 0; p < indices.Planes[0].Length; p++)
        {
            int color = 0;
            for (int channel = 0; channel < palette.Length; channel++)
            {
                color |= (int)Math.Clamp(MathF.Round(pixels.Planes[channel][p]), 0, byte.MaxValue) << (8 * channel);
            }

            indices.Planes[0][p] = known.TryGetValue(color, out int index) ? index : known[color] =
                Nearest(palette, colors, color);
        }

        var image = new Image(indices, new ImageInfo(job.Image.Name, SampleType.UInt8));
        return new(image, new(NumberKind.Unsigned, bits)) { Channels = [0], Target = indices.Range };
    }

    [MethodImpl(Jit.Hot)]
    private static int Nearest(float[][] palette, int colors, int color)
    {
        (int best, float least) = (0, float.MaxValue);
        for (int index = 0; index < colors; index++)
        {
            float distance = 0;
            for (int channel = 0; channel < palette.Length; channel++)
            {
                float difference = palette[channel][index] - ((color >> (8 * channel)) & byte.MaxValue);
                distance += difference * difference;
            }

            (best, least) = distance < least ? (index, distance) : (best, least);
        }

        return best;
    }
}
