namespace EdgeSmoothing.Codecs;

/// <summary>
/// A NIfTI-1 header and its extensions, kept as bytes so that whatever we do not interpret comes back unchanged.
/// </summary>
internal sealed record NiftiHeader(byte[] Bytes) : FormatExtras(ImageFormat.Nifti)
{
    public const int Length = 348, ShortestOffset = 352;

    private const int DimAt = 40, TypeAt = 70, BitsAt = 72, SpacingAt = 76, OffsetAt = 108, SlopeAt = 112, InterceptAt = 116;
    private const int UnitsAt = 123, DisplayRangeAt = 124, QFormAt = 252, SFormAt = 254, MagicAt = 344;

    private static readonly (int Code, SampleType Type, int Channels)[] Types =
    [
        (2, SampleType.UInt8, 1), (4, SampleType.Int16, 1), (8, SampleType.Int32, 1), (16, SampleType.Float32, 1),
        (64, SampleType.Float64, 1),
        (128, SampleType.UInt8, 3), (256, SampleType.Int8, 1), (512, SampleType.UInt16, 1), (768, SampleType.UInt32, 1),
        (2304, SampleType.UInt8, 4),
    ];

    private static readonly string[] Units = ["", "m", "mm", "micron"];

    public ByteOrder Order => new(Bytes[0] == 0);

    public override IEnumerable<string> Contents =>
        Order.U16(Bytes, QFormAt) + Order.U16(Bytes, SFormAt) > 0 ? ["position in space"] : [];

    public (SampleType Type, int Channels) Stored =>
        Array.Find(Types, entry => entry.Code == Order.U16(Bytes, TypeAt)) is { Code: > 0 } found
        ? (found.Type, found.Channels)
        : throw Problems.Unsupported(
            $"NIfTI data type {Order.U16(Bytes, TypeAt)} (complex, 64-bit integer or unknown) is not supported");

    public double DataOffset => Order.F32(Bytes, OffsetAt);

    /// <summary>What turns a stored number into the value it means; null if nothing does.</summary>
    public (double Slope, double Intercept)? Scaling
    {
        get
        {
            (float slope, float intercept) = (Order.F32(Bytes, SlopeAt), Order.F32(Bytes, InterceptAt));
            intercept = float.IsFinite(intercept) ? intercept : 0;
            return !float.IsFinite(slope) || slope == 0 || (slope, intercept) == (1, 0) || Stored.Channels > 1
                ? null
                : (slope, intercept);
        }
    }

    public VoxelSize? VoxelSize => Enumerable.Range(1, 3).Select(i => Math.Abs(Order.F32(Bytes, SpacingAt + (4 * i)))).ToArray()
        is [> 0 and < 1e30f and var x, > 0 and < 1e30f and var y, var z]
            ? new(x, y, z is > 0 and < 1e30f ? z : 1, Units.ElementAtOrDefault(Bytes[UnitsAt] & 7) ?? "")
            : null;

    public static bool IsHeader(ReadOnlySpan<byte> head) =>
        head[MagicAt..].StartsWith("n+1\0"u8)
        && (ByteOrder.Little.U32(head, 0) == Length || ByteOrder.Big.U32(head, 0) == Length);

    /// <summary>A header for an image that did not come from NIfTI: its voxel size, and no position in space.</summary>
    public static NiftiHeader Create(VoxelSize? size)
    {
        var bytes = new byte[ShortestOffset];
        ByteOrder.Little.Write(bytes, 0, 4, Length);
        (double scale, int unit) = size?.Unit switch
        {
            "m" or "meter" => (1, 1),
            "cm" => (10, 2),
            "mm" => (1, 2),
            "micron" or "microns" or "um" or "µm" or "\\u00B5m" => (1, 3),
            "nm" => (0.001, 3),
            _ => (1.0, 0),
        };
        double[] spacing = [1, scale * size?.X ?? 1, scale * size?.Y ?? 1, scale * size?.Z ?? 1, 1, 1, 1, 1];
        for (int i = 0; i < spacing.Length; i++)
        {
            ByteOrder.Little.WriteF32(bytes, SpacingAt + (4 * i), spacing[i]);
        }

        bytes[UnitsAt] = (byte)unit;
        "n+1\0"u8.CopyTo(bytes.AsSpan(MagicAt));
        return new(bytes);
    }

    /// <summary>The length along axis 1 to 7, which is 1 beyond the file's own axes.</summary>
    public int Dimension(int axis)
    {
        int axes = Order.U16(Bytes, DimAt);
        Problems.Require(axes is >= 1 and <= 7, "it has no valid number of dimensions");
        return axis <= axes ? (short)Order.U16(Bytes, DimAt + (2 * axis)) : 1;
    }

    /// <summary>
    /// This header for one volume of the given size and type. Unless the stored numbers keep their meaning, scaling is reset.
    /// </summary>
    public byte[] Describe(Extent size, SampleType type, int channels, bool keepScaling)
    {
        byte[] bytes = [.. Bytes];
        int axes = Order.U16(Bytes, DimAt);
        bool series = axes > 3 && Enumerable.Range(4, 4).Any(axis => Dimension(axis) > 1);
        int[] dimensions = [axes == 0 || series ? 3 : axes, size.X, size.Y, size.Z, 1, 1, 1, 1];
        for (int i = 0; i < dimensions.Length; i++)
        {
            Order.Write(bytes, DimAt + (2 * i), 2, dimensions[i]);
        }

        Order.Write(
            bytes,
            TypeAt,
            2,
            Array.Find(Types, entry => (entry.Type, entry.Channels) == (type, channels)).Code is > 0 and int code
            ? code
            : throw Problems.CannotHold("NIfTI holds colour only at 8 bits. Use -BitDepth 8 or -Format Tiff"));
        Order.Write(bytes, BitsAt, 2, type.Bits() * channels);
        Order.WriteF32(bytes, OffsetAt, bytes.Length);
        if (!keepScaling)
        {
            Order.WriteF32(bytes, SlopeAt, 1);
            Order.WriteF32(bytes, InterceptAt, 0);
            bytes.AsSpan(DisplayRangeAt, 8).Clear();
        }

        return bytes;
    }

    /// <summary>Drops the extensions, and the free-text fields where scanners put names and dates.</summary>
    public override FormatExtras WithoutPersonalData()
    {
        byte[] bytes = Bytes[..ShortestOffset];
        foreach (Range field in new[] { 4..32, 148..252, Length..ShortestOffset })
        {
            bytes.AsSpan(field).Clear();
        }

        return new NiftiHeader(bytes);
    }
}
