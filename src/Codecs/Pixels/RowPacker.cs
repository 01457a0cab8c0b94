using System.Buffers;

namespace EdgeSmoothing.Codecs;

/// <summary>Turns rows of an image into a file's interleaved bytes. Safe to use from several threads.</summary>
internal sealed record RowPacker(Image Image, SampleLayout Layout)
{
    /// <summary>The image's channel for each of the file's. If alpha is not among them, colours are laid over white.</summary>
    public required int[] Channels { get; init; }

    /// <summary>The file's values for the image's black and white.</summary>
    public required IntensityRange Target { get; init; }

    /// <summary>Whether colours are stored multiplied by their alpha.</summary>
    public bool Premultiply { get; init; }

    public int Height { get; private init; } = Image.Height;

    private int Top { get; init; }

    /// <summary>The samples to pack: the image's, unless its pages stand in for channels.</summary>
    private Raster Pixels { get; init; } = Image.Pixels;

    /// <summary>Whether alpha is left out of the file, and not just out of this plane of it.</summary>
    private bool Flattens => Image.HasAlpha && !IsPlane && !Channels.Contains(Image.ColorChannels);

    private bool IsPlane { get; init; }

    public int RowBytes => checked((int)Layout.BytesFor((long)Image.Width * Channels.Length));

    /// <summary>For formats that store colour only: grey goes into all three channels.</summary>
    public RowPacker AsColor(bool blueFirst = false)
    {
        int[] rgb = Image.ColorChannels == 1 ? [0, 0, 0] : blueFirst ? [2, 1, 0] : [0, 1, 2];
        return this with { Channels = [.. rgb, .. Channels[Image.ColorChannels..]] };
    }

    /// <summary>Stores black to white as 0 to <paramref name="maximum"/> in that many bits.</summary>
    public RowPacker Narrowed(int maximum, int bits) =>
        this with { Layout = Layout with { Bits = bits }, Target = new(0, maximum) };

    /// <summary>For one plane of a file that stores its channels apart.</summary>
    public RowPacker Only(int channel) => this with { Channels = [channel], IsPlane = true };

    /// <summary>For a strip that is coded as a picture of its own.</summary>
    public RowPacker Strip(int top, int rows) => this with { Top = Top + top, Height = rows };

    /// <summary>For one page that has a run of the image's grey pages as its channels.</summary>
    public RowPacker WithPagesAsChannels(int first, int count) => this with
    {
        Pixels = new(Pixels.Size with { Z = 1 }, count, Pixels.Range, [.. Pixels.Planes.Skip(first).Take(count)]),
        Channels = [.. Enumerable.Range(0, count)],
    };

    public RowPacker Inverted() => this with { Target = new(Target.High, Target.Low) };

    [MethodImpl(Jit.Hot)]
    public void Pack(int y, int z, Span<byte> row)
    {
        (Raster pixels, int colors) = (Pixels, Image.ColorChannels);
        (double black, double white) = pixels.Range;
        double factor = (Target.High - Target.Low) / (white - black), offset = Target.Low - (black * factor);
        double? ceiling =
            Layout.Kind == NumberKind.Unsigned && Image.SampleType.IsUnsigned() ? Math.Max(Target.Low, Target.High) : null;
        bool flatten = Flattens;
        double[] rented = ArrayPool<double>.Shared.Rent(pixels.Width);
        Span<double> values = rented.AsSpan(0, pixels.Width);
        row[..RowBytes].Clear();
        for (int i = 0; i < Channels.Length; i++)
        {
            ReadOnlySpan<float> samples = pixels.Row(Channels[i], Top + y, z);
            if (Layout is { Kind: NumberKind.Unsigned, Bits: 8 } && (factor, offset) == (1, 0) && !flatten && !Premultiply)
            {
                ByteSamples.Pack(samples, row[i..], Channels.Length, (float)(ceiling ?? byte.MaxValue));
                continue;
            }

            for (int x = 0; x < values.Length; x++)
            {
                // Adding a zero offset would turn −0 into +0.
                values[x] = offset == 0 ? samples[x] * factor : (samples[x] * factor) + offset;
            }

            if (Channels[i] < colors && (flatten || Premultiply))
            {
                ReadOnlySpan<float> alpha = pixels.Row(colors, Top + y, z);
                double ground = flatten ? Math.Max(Target.Low, Target.High) : 0;
                (double clear, double opaque) = Premultiply && Image.SampleType.IsFloat() ? (0, 1) : (black, white);
                for (int x = 0; x < values.Length; x++)
                {
                    double opacity = Math.Clamp((alpha[x] - clear) / (opaque - clear), 0, 1);
                    values[x] = opacity == 0 && !flatten ? values[x] : ground + (opacity * (values[x] - ground));
                }
            }

            Layout.Pack(values, row, i, Channels.Length, ceiling);
        }

        ArrayPool<double>.Shared.Return(rented);
    }

    /// <summary>Writes every row of a page, each padded to a multiple of <paramref name="alignment"/> bytes.</summary>
    public void WritePage(Stream output, int z, Work work, int alignment = 1, bool bottomUp = false)
    {
        var row = new byte[(RowBytes + alignment - 1) / alignment * alignment];
        for (int y = 0; y < Height; y++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            Pack(bottomUp ? Height - 1 - y : y, z, row);
            output.Write(row);
            work.Advance(1.0 / Image.Height / Image.Depth);
        }
    }
}
