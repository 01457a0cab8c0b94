namespace EdgeSmoothing;

/// <summary>What an image's samples measure: the value of a sample is Slope · sample + Offset.</summary>
public sealed class Calibration
{
    internal Calibration(double slope, double offset, string unit) => (Slope, Offset, Unit) = (slope, offset, unit);

    public double Slope { get; }

    public double Offset { get; }

    /// <summary>Such as "HU"; empty if the file names none.</summary>
    public string Unit { get; }

    internal bool IsIdentity => Math.Abs(Slope - 1) < 1e-9 && Math.Abs(Offset) < 1e-9;

    public override string ToString() =>
        FormattableString.Invariant($"{Slope:G7} x sample {(Offset < 0 ? '-' : '+')} {Math.Abs(Offset):G7} {Unit}").TrimEnd();

    internal double ValueOf(double sample) => (Slope * sample) + Offset;

    /// <summary>For samples that are stored as factor · sample + shift.</summary>
    internal Calibration After(double factor, double shift) => new(Slope / factor, Offset - (Slope * shift / factor), Unit);
}
