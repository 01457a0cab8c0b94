using System.Diagnostics.CodeAnalysis;

namespace EdgeSmoothing;

/// <summary>How an image's samples were stored, and will be again on export. In memory they are always 32-bit floats.</summary>
[SuppressMessage("Naming", "CA1720:Identifier contains type name", Justification = "The members name number types.")]
public enum SampleType
{
    UInt8,
    UInt16,
    UInt32,
    Int8,
    Int16,
    Int32,
    Float32,
    Float64,
}

internal static class SampleTypes
{
    public static int Bits(this SampleType type) => type switch
    {
        SampleType.UInt8 or SampleType.Int8 => 8,
        SampleType.UInt16 or SampleType.Int16 => 16,
        SampleType.Float64 => 64,
        _ => 32,
    };

    public static bool IsUnsigned(this SampleType type) => type is SampleType.UInt8 or SampleType.UInt16 or SampleType.UInt32;

    public static bool IsFloat(this SampleType type) => type is SampleType.Float32 or SampleType.Float64;
}
