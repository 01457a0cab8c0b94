namespace EdgeSmoothing.Noise;

/// <summary>
/// One channel's noise at three scales: the deviation, in levels, of an orthonormal transform's coefficients in the
/// finest octave, the next, and everything coarser. White noise has the same value in all three.
/// </summary>
internal readonly record struct NoiseSpectrum(double Fine, double Middle, double Coarse)
{
    /// <summary>The deviation of a pixel. The three bands hold 3/4, 3/16 and 1/16 of the coefficients.</summary>
    public double Sigma => Weighted(0.75, 0.1875, 0.0625);

    public static NoiseSpectrum White(double sigma) => new(sigma, sigma, sigma);

    public static NoiseSpectrum operator *(NoiseSpectrum a, double factor) =>
        new(a.Fine * factor, a.Middle * factor, a.Coarse * factor);

    public static NoiseSpectrum Combine(NoiseSpectrum a, NoiseSpectrum b, Func<double, double, double> band) =>
        new(band(a.Fine, b.Fine), band(a.Middle, b.Middle), band(a.Coarse, b.Coarse));

    /// <summary>The share of white noise's variance that passes the taps (side, 1 − 2·side, side) along one axis.</summary>
    public static double WhiteGain(double side) => PassedBelow(Math.PI, side);

    /// <summary>The deviation of a pixel after those taps along rows and columns.</summary>
    public double AfterBlur(double side)
    {
        double all = Math.Pow(WhiteGain(side), 2);
        double belowHalf =
            Math.Pow(PassedBelow(Math.PI / 2, side), 2), belowQuarter = Math.Pow(PassedBelow(Math.PI / 4, side), 2);
        return Weighted(all - belowHalf, belowHalf - belowQuarter, belowQuarter);
    }

    /// <summary>(1/π)·∫ (c + s·cos ω)² dω from 0 to the limit: the taps' squared response.</summary>
    private static double PassedBelow(double limit, double side)
    {
        double s = 2 * side, c = 1 - s;
        return ((c * c * limit) + (2 * c * s * Math.Sin(limit)) + (s * s * ((limit / 2) + (Math.Sin(2 * limit) / 4)))) / Math.PI;
    }

    private double Weighted(double fine, double middle, double coarse) =>
        Math.Sqrt((fine * Fine * Fine) + (middle * Middle * Middle) + (coarse * Coarse * Coarse));
}
