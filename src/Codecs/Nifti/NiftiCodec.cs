using System.IO.Compression;

namespace EdgeSmoothing.Codecs;

/// <summary>Single-file NIfTI-1, plain or gzipped. A series becomes one numbered image per volume.</summary>
internal sealed class NiftiCodec : Codec
{
    private const int LongestHeader = 64 << 20;

    public override ImageFormat Format => ImageFormat.Nifti;

    public override string Name => "NIfTI";

    public override IReadOnlyList<string> Extensions { get; } = [".nii.gz", ".nii"];

    public override IReadOnlyList<SampleType> SampleTypes { get; } = Enum.GetValues<SampleType>();

    public override Holds Holds => Holds.Alpha | Holds.Pages | Holds.Measurements;

    public override int MaxSide => short.MaxValue;

    /// <summary>No other format that we read comes gzipped, so any gzip file is tried as NIfTI.</summary>
    public override bool Recognizes(ReadOnlySpan<byte> head) => IsGzip(head) || NiftiHeader.IsHeader(head);

    public override IReadOnlyList<Decoded> Read(Reading file)
    {
        bool gzip = IsGzip(file.Take(3));
        Stream data = Open(file, gzip);
        NiftiHeader header = ReadHeader(data);

        (SampleType type, int channels) = header.Stored;
        var size = new Extent(header.Dimension(1), header.Dimension(2), header.Dimension(3));
        Problems.Require(
            Enumerable.Range(1, 7).All(axis => header.Dimension(axis) > 0), "its header gives a size of zero or less");
        long volumes = Enumerable.Range(4, 4).Aggregate(1L, (product, axis) => product * header.Dimension(axis));
        file.AdmitTotal((double)size.Count * volumes, (double)size.Count * channels);
        double bytes = (double)size.Count * volumes * channels * type.Bits() / 8;
        if (bytes > (gzip ? (double)file.Length * Zlib.MaxRatio : file.Remaining))
        {
            throw Problems.Truncated();
        }

        if (volumes > 1)
        {
            file.Work.Warn($"The file is a series of {volumes} volumes. Each becomes a numbered image of its own.");
            data = gzip ? Verify(file, data, (long)bytes, header.Bytes.Length) : data;
        }

        return new LazyImages(checked((int)volumes), index =>
        {
            Decoded volume = ReadVolume(file, data, header, size, file.Work);
            if (index == volumes - 1 && gzip)
            {
                // One more byte takes gzip to its checksum. Whatever lies beyond the header's size is never inflated.
                data.ReadByte();
                data.Dispose();
            }

            return volume;
        });
    }

    public override ISeriesWriter BeginSeries(Stream output, int images) => new NiftiWriter(output, images);

    public override void Write(Writing job, Stream output) => BeginSeries(output, 1).WriteOnly(job);

    private static Stream Open(Reading file, bool gzip)
    {
        file.Stream.Position = 0;
        return gzip
            ? new BufferedStream(new GZipStream(file.Stream, CompressionMode.Decompress, leaveOpen: true), 1 << 16)
            : file.Stream;
    }

    /// <summary>Reads a series through, so that a damaged one gives no volume at all, and returns to its first.</summary>
    private static Stream Verify(Reading file, Stream data, long bytes, int start)
    {
        var buffer = new byte[1 << 16];
        for (long left = bytes; left > 0; left -= buffer.Length)
        {
            file.Work.Cancellation.ThrowIfCancellationRequested();
            data.ReadExactly(buffer, 0, (int)Math.Min(left, buffer.Length));
        }

        data.ReadByte();
        data.Dispose();
        Stream again = Open(file, gzip: true);
        again.ReadExactly(new byte[start]);
        return again;
    }

    private static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, 8, ..];

    private static NiftiHeader ReadHeader(Stream data)
    {
        var bytes = new byte[Formats.HeadLength];
        int read =
            data.ReadAtLeast(bytes.AsSpan(0, NiftiHeader.ShortestOffset), NiftiHeader.ShortestOffset, throwOnEndOfStream: false);
        if (!NiftiHeader.IsHeader(bytes))
        {
            bool begunAsHeader = ByteOrder.Little.U32(bytes, 0) is 0 or NiftiHeader.Length
                || ByteOrder.Big.U32(bytes, 0) == NiftiHeader.Length;
            string content = Formats.NameForeign(bytes) ?? "something other than NIfTI-1";
            throw read < NiftiHeader.Length && begunAsHeader
                ? Problems.Truncated()
                : Problems.Unsupported($"it is a gzip archive of {content}, which is not supported");
        }

        double offset = new NiftiHeader(bytes).DataOffset;
        Problems.Require(offset is >= 0 and <= LongestHeader, "its data offset is impossible");
        Array.Resize(ref bytes, Math.Max(NiftiHeader.ShortestOffset, (int)offset));
        data.ReadExactly(bytes.AsSpan(read));
        return new NiftiHeader(bytes);
    }

    private static Decoded ReadVolume(Reading file, Stream data, NiftiHeader header, Extent size, Work work)
    {
        (SampleType type, int channels) = header.Stored;
        var layout = SampleLayout.Of(type, header.Order.IsBig);
        var pixels = Raster.Allocate(size, channels, IntensityRange.OfUnsigned(type.Bits()));
        var row = new byte[layout.BytesFor(size.X * channels)];
        (double Slope, double Intercept)? scaling = header.Scaling;
        bool exact = true;
        for (int z = 0; z < size.Z; z++)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            for (int y = 0; y < size.Y; y++)
            {
                data.ReadExactly(row);
                for (int channel = 0; channel < channels; channel++)
                {
                    exact &= layout.Unpack(row, channel, channels, pixels.Row(channel, y, z));
                }
            }

            exact &= scaling is not (double slope, double intercept) || Scale(pixels.Plane(0, z), slope, intercept)
                || type.IsFloat();
            work.Advance(1.0 / size.Z);
        }

        if (!exact)
        {
            file.WarnOfRounding(type);
        }

        var metadata = new FileMetadata
        {
            Extras = header,
            VoxelSize = header.VoxelSize,
            TimeStep = header.TimeStep,
            Calibration = scaling is null ? null : new(1, 0, ""),
        };
        return Pages.WithMeasuredRange(new(pixels, scaling is null ? type : SampleType.Float32, metadata) { IsVolume = true });
    }

    /// <summary>Returns whether every stored whole number can be recovered from its scaled value.</summary>
    [MethodImpl(Jit.Hot)]
    private static bool Scale(Plane<float> plane, double slope, double intercept)
    {
        bool reversible = true;
        for (int i = 0; i < plane.Length; i++)
        {
            float stored = plane[i];
            plane[i] = (float)((stored * slope) + intercept);
            reversible &= Math.Round((plane[i] - intercept) / slope) == stored;
        }

        return reversible;
    }
}
