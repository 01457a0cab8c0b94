using System.Numerics;

namespace EdgeSmoothing.Codecs;

/// <summary>
/// A NIfTI-1 header and its extensions, kept as bytes so that whatever we do not interpret comes back unchanged.
/// </summary>
internal sealed record NiftiHeader(byte[] Bytes) : FormatExtras(ImageFormat.Nifti)
{
    public const int Length = 348, ShortestOffset = 352;

    private const int DimAt = 40, TypeAt = 70, BitsAt = 72, SpacingAt = 76, OffsetAt = 108, SlopeAt = 112, InterceptAt = 116;
    private const int UnitsAt = 123, DisplayRangeAt = 124, QFormAt = 252, SFormAt = 254, MagicAt = 344;
    private const int QuaternionAt = 256, QOffsetAt = 268, SRowsAt = 280;

    private static readonly (int Code, SampleType Type, int Channels)[] Types =
    [
        (2, SampleType.UInt8, 1), (4, SampleType.Int16, 1), (8, SampleType.Int32, 1), (16, SampleType.Float32, 1),
        (64, SampleType.Float64, 1),
        (128, SampleType.UInt8, 3), (256, SampleType.Int8, 1), (512, SampleType.UInt16, 1), (768, SampleType.UInt32, 1),
        (2304, SampleType.UInt8, 4),
    ];

    private static readonly string[] Units = ["", "m", "mm", VoxelSize.Micrometre];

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

    /// <summary>The unit's code is 8 for seconds, 16 for milliseconds and 24 for microseconds. Higher ones are no time.</summary>
    public double? TimeStep => Dimension(4) > 1 && Order.F32(Bytes, SpacingAt + 16) is > 0 and < 1e30f and var step
        ? (double)(decimal)Math.Min(
            step, 1e20f) * (Bytes[UnitsAt] & 0x38) switch { 0 or 8 => 1, 16 => 1e-3, 24 => 1e-6, _ => (double?)null }
        : null;

    /// <summary>The lengths of the fourth dimension and those after it.</summary>
    public int[] SeriesLengths => [.. Enumerable.Range(4, Math.Max(0, Order.U16(Bytes, DimAt) - 3)).Select(Dimension)];

    /// <summary>The same as axes, slowest first.</summary>
    public IEnumerable<Axis> SeriesAxes =>
        SeriesLengths.Select((length, i) => new Axis(i switch { 0 => Axis.Times, 1 => Axis.Channels, _ => Axis.Unknown }, length))
            .Reverse();

    public static bool IsHeader(ReadOnlySpan<byte> head) =>
        head[MagicAt..].StartsWith("n+1\0"u8)
        && (ByteOrder.Little.U32(head, 0) == Length || ByteOrder.Big.U32(head, 0) == Length);

    /// <summary>A header for an image that did not come from NIfTI: its voxel size, and no position in space.</summary>
    public static NiftiHeader Create(VoxelSize? size, double? timeStep)
    {
        var bytes = new byte[ShortestOffset];
        ByteOrder.Little.Write(bytes, 0, 4, Length);

        // Microns serve for what is smaller, and millimetres for what is larger but no metre.
        int unit = VoxelSize.MetresIn(size?.Unit) switch { null => 0, 1 => 1, < 1e-3 => 3, _ => 2 };
        size = size?.In(Units[unit]) ?? size;
        double[] spacing = [1, size?.X ?? 1, size?.Y ?? 1, size?.Z ?? 1, timeStep ?? 1, 1, 1, 1];
        for (int i = 0; i < spacing.Length; i++)
        {
            ByteOrder.Little.WriteF32(bytes, SpacingAt + (4 * i), spacing[i]);
        }

        bytes[UnitsAt] = (byte)(unit | (timeStep is null ? 0 : 8));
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

    /// <summary>This header for samples of this type, and dimensions of these lengths.</summary>
    public byte[] Describe(int[] lengths, SampleType type, int channels)
    {
        if (lengths.Length > 7 || lengths.Max() > short.MaxValue)
        {
            throw Problems.CannotHold($"NIfTI holds at most seven axes, of {short.MaxValue} each. Use -Format Tiff");
        }

        // A file that counts two dimensions, or four for one volume, goes on doing so.
        byte[] bytes = [.. Bytes];
        int axes = Order.U16(Bytes, DimAt);
        bool same = axes > 0 && Enumerable.Range(1, 7).All(
            axis => Dimension(axis) == lengths.ElementAtOrDefault(axis - 1) || (axis > lengths.Length && Dimension(axis) == 1));
        int[] dimensions = [same ? axes : lengths.Length, .. lengths, .. Enumerable.Repeat(1, 7 - lengths.Length)];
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
        return bytes;
    }

    /// <summary>This header for samples that are not stored as its own were.</summary>
    public byte[] Calibrated(Calibration? calibration)
    {
        byte[] bytes = [.. Bytes];
        Order.WriteF32(bytes, SlopeAt, calibration is { IsIdentity: false } ? calibration.Slope : 1);
        Order.WriteF32(bytes, InterceptAt, calibration is { IsIdentity: false } ? calibration.Offset : 0);
        bytes.AsSpan(DisplayRangeAt, 8).Clear();
        return bytes;
    }

    /// <summary>Moves both origins to the crop's first voxel, so that every voxel keeps its place in space.</summary>
    public override (FormatExtras? Kept, string? Lost) Cropped(Tile region)
    {
        byte[] bytes = [.. Bytes];
        float At(int start, int index) => Order.F32(Bytes, start + (4 * index));
        var axis = new Vector3(At(QuaternionAt, 0), At(QuaternionAt, 1), At(QuaternionAt, 2));
        var turn = new Quaternion(axis, MathF.Sqrt(Math.Max(0, 1 - axis.LengthSquared())));
        Vector3 shift = Vector3.Transform(new(region.X * At(SpacingAt, 1), region.Y * At(SpacingAt, 2), 0), turn);
        for (int i = 0; i < 3; i++)
        {
            int row = SRowsAt + (16 * i);
            Order.WriteF32(bytes, QOffsetAt + (4 * i), At(QOffsetAt, i) + shift[i]);
            Order.WriteF32(bytes, row + 12, At(row, 3) + (region.X * At(row, 0)) + (region.Y * At(row, 1)));
        }

        return (new NiftiHeader(bytes), null);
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
