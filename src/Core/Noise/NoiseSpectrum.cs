using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Noise;

/// <summary>
/// One component's noise by frequency: the deviation, in levels, of an orthonormal transform's coefficients in each of eight
/// rings, finest first. White noise has its sigma in all of them. A frequency of 1 is the highest along an axis.
/// </summary>
internal readonly record struct NoiseSpectrum(Vector256<float> Knots)
{
    public const int Length = 8;

    /// <summary>Frequencies are summed on a grid of this side.</summary>
    private const int Steps = 32;

    /// <summary>The middle of each ring, and its inner edge. They follow the bands of <see cref="CellReading.Knot"/>.</summary>
    private static readonly double[] Middles = [1.05, 0.84, 0.66, 0.46, 0.29, 0.146, 0.073, 0.036];
    private static readonly double[] Edges = [0.94, 0.74, 0.55, 0.36, 0.21, 0.105, 0.052, 0];

    /// <summary>The ring of each frequency of the grid.</summary>
    private static readonly int[] Rings = Grid();

    /// <summary>
    /// The share of each ring in a pixel's variance: its coefficients among the 64 of a block, with the mean's shared out. Knots
    /// are read from such blocks, which smear a steep spectrum, so the rings' areas would give too little.
    /// </summary>
    private static readonly Vector256<float> All = Vector256.Create(12, 19, 11, 13, 5, 3.25f, 0.5f, 0.25f) / 64;

    private static readonly Vector256<float>[] Octaves = [Octave(1), Octave(0.5), Octave(0.25)];
    private static readonly Vector256<float>[] Folding = Fold();

    /// <summary>The deviation of a pixel.</summary>
    public double Sigma
    {
        [MethodImpl(Jit.Inline)]
        get => Math.Sqrt(Variance(All));
    }

    /// <summary>The white noise that is as strong in the finest octave, the next, and the third.</summary>
    public double Fine => Math.Sqrt(Variance(Octaves[0]));

    public double Middle => Math.Sqrt(Variance(Octaves[1]));

    public double Coarse => Math.Sqrt(Variance(Octaves[2]));

    /// <summary>
    /// The white noise that would disturb the mean of a few pixels as much. Averaging removes the finest octave first, which is
    /// the one that a camera's noise lacks, so the next octave counts and not a pixel's deviation.
    /// </summary>
    public double AsWhite => Math.Max(Middle, Sigma);

    public bool IsWhite => Knots == Vector256.Create(Knots[0]);

    public static NoiseSpectrum White(double sigma) => new(Vector256.Create((float)sigma));

    [MethodImpl(Jit.Inline)]
    public static NoiseSpectrum Read(ReadOnlySpan<float> knots) => new(Vector256.Create(knots));

    [MethodImpl(Jit.Inline)]
    public static NoiseSpectrum operator *(NoiseSpectrum a, double factor) => new(a.Knots * (float)factor);

    /// <summary>
    /// What <see cref="Variance"/> takes for a filter that multiplies power by the same gain along rows and columns.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static Vector256<float> Response(Func<double, double> gain) => Response(gain, gain);

    [MethodImpl(Jit.Hot)]
    public static Vector256<float> Response(Func<double, double> alongRows, Func<double, double> alongColumns)
    {
        Span<double> across = stackalloc double[Steps];
        Span<float> shares = stackalloc float[Length];
        for (int u = 0; u < Steps; u++)
        {
            across[u] = alongRows((u + 0.5) / Steps) / (Steps * Steps);
        }

        for (int v = 0; v < Steps; v++)
        {
            double down = alongColumns((v + 0.5) / Steps);
            for (int u = 0; u < Steps; u++)
            {
                shares[Rings[(v * Steps) + u]] += (float)(across[u] * down);
            }
        }

        return Vector256.Create<float>(shares);
    }

    /// <summary>What <see cref="At"/> takes for one frequency: the shares of the two knots around it.</summary>
    public static Vector256<float> Place(double frequency)
    {
        int finer = Math.Clamp(Array.FindLastIndex(Middles, middle => middle >= frequency), 0, Length - 2);
        float share = (float)Statistics.Ramp(frequency, Middles[finer], Middles[finer + 1]);
        return Vector256<float>.Zero.WithElement(finer, 1 - share).WithElement(finer + 1, share);
    }

    /// <summary>The deviation at a <see cref="Place"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public float At(Vector256<float> place) => Vector256.Dot(Knots, place);

    /// <summary>The variance of a pixel after a filter with this <see cref="Response(Func{double, double})"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public float Variance(Vector256<float> response) => Vector256.Dot(Knots * Knots, response);

    /// <summary>The noise after averaging 2×2 squares.</summary>
    [MethodImpl(Jit.Hot)]
    public NoiseSpectrum Halved()
    {
        Vector256<float> variances = Vector256<float>.Zero;
        for (int ring = 0; ring < Length; ring++)
        {
            variances += Folding[ring] * (Knots[ring] * Knots[ring]);
        }

        return new(Vector256.Sqrt(variances));
    }

    private static int RingOf(double fx, double fy)
    {
        double radius = Math.Sqrt((fx * fx) + (fy * fy));
        int ring = 0;
        while (radius < Edges[ring])
        {
            ring++;
        }

        return ring;
    }

    private static int[] Grid()
    {
        var rings = new int[Steps * Steps];
        for (int i = 0; i < rings.Length; i++)
        {
            rings[i] = RingOf(((i % Steps) + 0.5) / Steps, ((i / Steps) + 0.5) / Steps);
        }

        return rings;
    }

    /// <summary>The mean over the frequencies whose larger component lies between top / 2 and top.</summary>
    private static Vector256<float> Octave(double top) =>
        (Response(f => f < top ? 1 : 0) - Response(f => f < top / 2 ? 1 : 0)) / (float)(0.75 * top * top);

    /// <summary>
    /// For each ring, the share of its variance in each ring at half size. Along an axis, a frequency f there comes from
    /// f/2 with the weight cos²(πf/4), and from its alias 1 − f/2 with the rest. The mean of four has a quarter of the variance.
    /// </summary>
    private static Vector256<float>[] Fold()
    {
        var shares = new float[Length * Length];
        Vector256<float> areas = Response(_ => 1);
        for (int i = 0; i < 4 * Rings.Length; i++)
        {
            (int point, int alias) = Math.DivRem(i, 4);
            double fx = ((point % Steps) + 0.5) / Steps / 2, fy = ((point / Steps) + 0.5) / Steps / 2;
            (fx, fy) = (alias % 2 == 0 ? fx : 1 - fx, alias < 2 ? fy : 1 - fy);
            double weight = Math.Pow(double.CosPi(fx / 2) * double.CosPi(fy / 2), 2) / (4 * areas[Rings[point]] * Rings.Length);
            shares[(RingOf(fx, fy) * Length) + Rings[point]] += (float)weight;
        }

        var folding = new Vector256<float>[Length];
        for (int ring = 0; ring < Length; ring++)
        {
            folding[ring] = Vector256.Create(shares, ring * Length);
        }

        return folding;
    }
}
