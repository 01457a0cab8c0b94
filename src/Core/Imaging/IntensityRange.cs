namespace EdgeSmoothing.Imaging;

/// <summary>An image's nominal range, black to white, in its own units. A level is 1/255 of it.</summary>
internal readonly record struct IntensityRange(double Low, double High)
{
    /// <summary>Narrower spans would make the factor between samples and levels overflow a float.</summary>
    private const double SmallestSpan = 1e-30;

    public static IntensityRange Unit => new(0, 1);

    public static IntensityRange Byte => new(0, 255);

    /// <summary>One level in the image's own units.</summary>
    public double Level => (High - Low) / 255;

    /// <summary>A sample of 0, in levels.</summary>
    public double Zero => -Low / Level;

    /// <summary>Whether it is a type's own range, or 0 to 1, and not the span of one picture's samples.</summary>
    public bool IsNominal => Low == 0 && (High is 1 or byte.MaxValue or ushort.MaxValue or uint.MaxValue);

    public static IntensityRange OfUnsigned(int bits) => new(0, Math.Pow(2, bits) - 1);

    /// <summary>An unsigned type's own range; for other types 0..1 when the finite samples fit, else their span.</summary>
    public static IntensityRange Of(SampleType type, IEnumerable<Plane<float>> planes, double? noData = null)
    {
        if (type.IsUnsigned())
        {
            return OfUnsigned(type.Bits());
        }

        (double low, double high) = Samples.FiniteSpan(planes, (float)(noData ?? double.NaN));
        if (low >= 0 && high <= 1)
        {
            return Unit;
        }

        return high - low >= SmallestSpan ? new(low, high) : new(Math.Min(low, 0), Math.Max(high, 1));
    }
}
