using System.Globalization;
using System.Text;

namespace EdgeSmoothing.Codecs;

/// <summary>PBM, PGM and PPM, as text or binary, with any largest value. A file may hold several images in a row.</summary>
internal sealed class PnmCodec : Codec
{
    public override ImageFormat Format => ImageFormat.Pnm;

    public override string Name => "PGM/PPM";

    public override IReadOnlyList<string> Extensions { get; } = [".pgm", ".ppm", ".pbm", ".pnm"];

    public override IReadOnlyList<SampleType> SampleTypes => UpToSixteenBits;

    public override Holds Holds => Holds.Pages;

    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', >= (byte)'1' and <= (byte)'6', byte next, ..] && (IsSpace(next) || next == '#');

    public override IReadOnlyList<Decoded> Read(Reading file)
    {
        var pages = new List<Decoded>();
        double pixels = 0;
        do
        {
            int kind = file.Take(2)[1] - '0';
            (long width, long height, long maximum) = (Number(file), Number(file), kind is 1 or 4 ? 1 : Number(file));
            Problems.Require(maximum is >= 1 and <= ushort.MaxValue, "its largest value is not between 1 and 65535");
            int channels = kind is 3 or 6 ? 3 : 1;
            file.AdmitTotal(pixels += (double)width * height, pixels * channels);
            pages.Add(ReadPage(file, kind, width, height, channels, (int)maximum));
        }
        while (AnotherFollows(file));

        return Pages.Stack(pages);
    }

    public override ISeriesWriter BeginSeries(Stream output, int images) => new Series(this, output);

    public override void Write(Writing job, Stream output)
    {
        (Image image, string extension) = (job.Image, job.Options.Extension.ToLowerInvariant());
        RowPacker packer = extension == ".ppm" ? job.Packer(bigEndian: true).AsColor() : job.Packer(bigEndian: true);
        int maximum = job.NarrowMaximum() ?? (1 << job.SampleType.Bits()) - 1;
        bool grey = packer.Channels.Length == 1;
        bool bilevel = grey && (extension == ".pbm"
            ? job.SampleType == SampleType.UInt8 && job.KeepsSampleType
            && image.Pixels.Planes.All(plane => NarrowSamples.Fit(plane, 1))
            : maximum == 1 && extension != ".pgm");
        if (extension == ".pgm" && !grey)
        {
            throw Problems.CannotHold("PGM holds only grey. Use the extension .ppm");
        }

        if (extension == ".pbm" && !bilevel)
        {
            job.Work.Warn($"The image is not only black and white, so the .pbm file holds it as {(grey ? "PGM" : "PPM")}.");
        }

        packer = bilevel ? packer.Narrowed(1, 1).Inverted() : packer.Narrowed(maximum, packer.Layout.Bits);
        string header = string.Create(
            CultureInfo.InvariantCulture,
            $"P{(bilevel ? 4 : grey ? 5 : 6)}\n{image.Width} {image.Height}\n{(bilevel ? "" : $"{maximum}\n")}");
        for (int z = 0; z < image.Depth; z++)
        {
            output.Write(Encoding.ASCII.GetBytes(header));
            packer.WritePage(output, z, job.Work);
        }
    }

    private static Decoded ReadPage(Reading file, int kind, long width, long height, int channels, int maximum)
    {
        var layout = new SampleLayout(NumberKind.Unsigned, kind == 4 ? 1 : maximum > 255 ? 16 : 8, BigEndian: true);
        bool text = kind <= 3;
        file.Admit(width, height, channels);
        if ((text ? width * channels : layout.BytesFor(width * channels)) * height > file.Remaining)
        {
            throw Problems.Truncated();
        }

        Raster pixels = file.Allocate(width, height, channels, new(0, Math.Max(255, maximum)));
        byte[] row = new byte[text ? 0 : layout.BytesFor(width * channels)];
        for (int y = 0; y < height; y++)
        {
            file.Work.Cancellation.ThrowIfCancellationRequested();
            for (int i = 0; text && i < width * channels; i++)
            {
                pixels.Row(i % channels, y, 0)[i / channels] = Number(file, oneDigit: kind == 1);
            }

            file.Stream.ReadExactly(row);
            for (int channel = 0; !text && channel < channels; channel++)
            {
                layout.Unpack(row, channel, channels, pixels.Row(channel, y, 0));
            }
        }

        Problems.Require(Samples.FiniteSpan(pixels.Planes).High <= maximum, "a sample is above the largest value in its header");
        if (kind is 1 or 4)
        {
            Rows.Scale(pixels.Plane(0, 0), pixels.Plane(0, 0), -1, 1);
        }

        if (maximum < 255)
        {
            NarrowSamples.Widen(pixels, maximum);
        }

        return new(pixels, layout.Type, new() { StoredMaximum = maximum is 255 or 65535 ? null : maximum });
    }

    /// <summary>Skips spaces and comments, then reads a number and the one space after it.</summary>
    private static long Number(Reading file, bool oneDigit = false)
    {
        int next = file.TakeByte();
        for (bool comment = false; comment || next == '#' || IsSpace(next); next = file.TakeByte())
        {
            comment = next == '#' || (comment && next is not ('\n' or '\r'));
        }

        Problems.Require(char.IsAsciiDigit((char)next), "there is text where a number should be");
        long value = next - '0';
        while (!oneDigit && (next = file.Stream.ReadByte()) is >= '0' and <= '9')
        {
            value = (value * 10) + next - '0';
            Problems.Require(value <= int.MaxValue, "a number is too large");
        }

        for (bool comment = !oneDigit && next == '#'; comment;)
        {
            comment = file.Stream.ReadByte() is not ('\n' or '\r' or -1);
        }

        return value;
    }

    private static bool IsSpace(int value) => value is ' ' or (>= '\t' and <= '\r');

    private bool AnotherFollows(Reading file)
    {
        long start;
        do
        {
            start = file.Stream.Position;
        }
        while (IsSpace(file.Stream.ReadByte()));

        bool another = Recognizes([.. file.TakeAt(start, Math.Min(3, file.Length - start)), (byte)' ']);
        file.Stream.Position = start;
        return another;
    }

    /// <summary>Images simply follow each other.</summary>
    private sealed class Series(PnmCodec codec, Stream output) : ISeriesWriter
    {
        public void Add(Writing job) => codec.Write(job, output);

        public void Finish(Work work)
        {
        }
    }
}
