namespace EdgeSmoothing.Noise;

/// <summary>
/// One channel's noise octave by octave, finest first: the deviation, in levels, of an orthonormal transform's
/// coefficients there. The last value holds for everything coarser.
/// </summary>
internal sealed record OctaveSpectrum(IReadOnlyList<double> Octaves)
{
    /// <summary>The typical frequency of the finest octave, where 1 is the highest along an axis.</summary>
    private const double FinestFrequency = 0.85;

    public bool IsWhite => Octaves.All(sigma => sigma == Octaves[0]);

    public double this[int octave] => Octaves[Math.Min(octave, Octaves.Count - 1)];

    public static OctaveSpectrum operator *(OctaveSpectrum spectrum, double factor) =>
        new([.. spectrum.Octaves.Select(sigma => sigma * factor)]);

    /// <summary>The deviation at a frequency, interpolated between the octaves.</summary>
    public double At(double frequency)
    {
        double octave = Math.Clamp(Math.Log2(FinestFrequency / frequency), 0, Octaves.Count);
        double finer = this[(int)octave], coarser = this[(int)octave + 1];
        return finer + ((coarser - finer) * (octave % 1));
    }

    /// <summary>The noise after averaging 2×2 squares, which folds some of the finest octave into the next.</summary>
    public OctaveSpectrum Halved() =>
        new OctaveSpectrum(
            [this[1] + (0.2 * (this[0] - this[1])), .. Enumerable.Range(2, Octaves.Count).Select(i => this[i])]) * 0.5;

    /// <summary>The covariance of two pixels of a slice, for distances below <paramref name="reach"/> along each axis.</summary>
    [MethodImpl(Jit.Hot)]
    public double[,] Covariances(int reach)
    {
        const int steps = 32;
        var covariances = new double[reach, reach];
        var alongRows = new double[reach];
        for (int v = 0; v < steps; v++)
        {
            double fy = (v + 0.5) / steps;
            Array.Clear(alongRows);
            for (int u = 0; u < steps; u++)
            {
                double fx = (u + 0.5) / steps, power = Math.Pow(At(double.Hypot(fx, fy)) / steps, 2);
                for (int x = 0; x < reach; x++)
                {
                    alongRows[x] += power * double.CosPi(fx * x);
                }
            }

            for (int i = 0; i < reach * reach; i++)
            {
                covariances[i % reach, i / reach] += alongRows[i % reach] * double.CosPi(fy * (i / reach));
            }
        }

        return covariances;
    }
}
