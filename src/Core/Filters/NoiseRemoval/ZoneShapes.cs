using System.Runtime.Intrinsics;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// The shape of one component's spectrum in each zone of a region, scaled so that a pixel has the variance 1. A shape changes
/// slowly and costs a matrix inversion, so a zone is wider than a cell, and as deep as the region.
/// </summary>
internal sealed unsafe class ZoneShapes(Extent capacity, Scratch scratch)
{
    public const int Side = 32;

    private const int Area = Dct8.Size * Dct8.Size;

    /// <summary>A spectrum that stays this near to flat is taken as white, which spares groups a third of their work.</summary>
    private const float WhiteTolerance = 0.12f;

    /// <summary>
    /// No frequency counts for less than this share of a pixel's deviation, which keeps a covariance invertible.
    /// </summary>
    private const float Weakest = 0.05f;

    private static readonly Vector256<float>[] Frequencies =
        [.. Enumerable.Range(0, Area).Select(i => NoiseSpectrum.Place(double.Hypot(i % Dct8.Size, i / Dct8.Size) / Dct8.Size))];

    /// <summary>The coarsest rings hold too little of a patch to matter, and are the least sure.</summary>
    private static readonly Vector256<float> Tolerances = Vector256.Create(1f, 1, 1, 1, 1, 1.5f, 3, 6) * WhiteTolerance;

    private readonly int _columns = Zones(capacity.X);
    private readonly NoiseSpectrum[] _shapes = new NoiseSpectrum[Zones(capacity.X) * Zones(capacity.Y)];
    private readonly FloatBuffer _variances = scratch.Floats(2 * Area * Zones(capacity.X) * Zones(capacity.Y));

    public static NoiseSpectrum ShapeOf(NoiseSpectrum spectrum)
    {
        double sigma = spectrum.Sigma;
        Vector256<float> shape = sigma < NoiseProfile.Negligible ? Vector256.Create(1f) : spectrum.Knots / (float)sigma;
        return Vector256.LessThanAll(Vector256.Abs(shape - Vector256.Create(1f)), Tolerances)
            ? NoiseSpectrum.White(1)
            : new(Vector256.Max(shape, Vector256.Create(Weakest)));
    }

    /// <summary>Sets the zone that holds a pixel of the region.</summary>
    [MethodImpl(Jit.Hot)]
    public void Set(int x, int y, NoiseSpectrum spectrum)
    {
        NoiseSpectrum shape = _shapes[Index(x, y)] = ShapeOf(spectrum);
        float* all = Variances(x, y, keepsMean: false), allButMean = Variances(x, y, keepsMean: true);
        for (int i = 0; i < Area; i++)
        {
            float deviation = shape.At(Frequencies[i]);
            all[i] = allButMean[i] = deviation * deviation;
        }

        allButMean[0] = 0;
    }

    public NoiseSpectrum Shape(int x, int y) => _shapes[Index(x, y)];

    /// <summary>The variance of each coefficient of the 8×8 block with this corner, row by row.</summary>
    [MethodImpl(Jit.Inline)]
    public float* Variances(int x, int y, bool keepsMean) =>
        _variances.Address(((2 * Index(x, y)) + (keepsMean ? 1 : 0)) * Area, Area);

    private static int Zones(int length) => (length + Side - 1) / Side;

    [MethodImpl(Jit.Inline)]
    private int Index(int x, int y) => (y / Side * _columns) + (x / Side);
}
