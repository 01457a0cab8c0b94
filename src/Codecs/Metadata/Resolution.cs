namespace EdgeSmoothing.Codecs;

/// <summary>Pixels per inch.</summary>
internal sealed record Resolution(double X, double Y)
{
    public const double InchesPerMetre = 1 / 0.0254;
    public const double InchesPerCentimetre = 1 / 2.54;

    /// <summary>From pixels per unit; null for the zeros and nonsense that stand for "unknown".</summary>
    public static Resolution? From(double x, double y, double inchesPerUnit = 1) =>
        x is > 0 and < 1e10 && y is > 0 and < 1e10 ? new(Tidy(x / inchesPerUnit), Tidy(y / inchesPerUnit)) : null;

    public (long X, long Y) PerMetre() => (Whole(X * InchesPerMetre), Whole(Y * InchesPerMetre));

    /// <summary>300 dpi stored as 11811 per metre is meant as 300, and not as 299.9994.</summary>
    private static double Tidy(double dpi) => dpi >= 1 && Math.Abs(dpi - Math.Round(dpi)) <= 0.0127 ? Math.Round(dpi) : dpi;

    private static long Whole(double value) => (long)Math.Clamp(Math.Round(value), 1, int.MaxValue);
}
