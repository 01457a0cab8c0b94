using System.Runtime.Intrinsics;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>The covariance of one component's noise within a patch. Slices are taken to have independent noise.</summary>
internal sealed class PatchNoise
{
    private const int Reach = Dct8.Size, Apart = Reach * Reach, Same = Apart + 1;

    /// <summary>The covariance of two pixels is the spectrum's variance under cos(π·fx·dx)·cos(π·fy·dy).</summary>
    private static readonly Lazy<Vector256<float>[]> Waves = new(() =>
    [
        .. Enumerable.Range(0, Reach * Reach)
            .Select(i => NoiseSpectrum.Response(f => double.CosPi(f * (i % Reach)), f => double.CosPi(f * (i / Reach)))),
    ]);

    /// <summary>
    /// For each element, its pixels' distance as an index of <see cref="Waves"/>; for padding, one of two more.
    /// </summary>
    private readonly byte[] _distances;
    private readonly Matrix _spare;
    private NoiseSpectrum _shape = NoiseSpectrum.White(1);

    public PatchNoise(PatchLayout layout, Scratch scratch)
    {
        int n = layout.Length;
        (Covariance, Precision, _spare) =
            (new(scratch.Floats(n * n), n, n), new(scratch.Floats(n * n), n, n), new(scratch.Floats(n * n), n, n));
        _distances = new byte[n * n];
        for (int i = 0; i < n * n; i++)
        {
            (int row, int column) = Math.DivRem(i, n);
            Extent p = layout.Position(row), q = layout.Position(column);
            _distances[i] = (byte)(Math.Max(row, column) < layout.Count && p.Z == q.Z
                ? (Math.Abs(p.Y - q.Y) * Reach) + Math.Abs(p.X - q.X)
                : row == column ? Same : Apart);
        }
    }

    /// <summary>Whether the covariance is the identity. The matrices are then not filled.</summary>
    public bool IsWhite { get; private set; } = true;

    /// <summary>A lower bound of its eigenvalues.</summary>
    public float Least { get; private set; } = 1;

    public Matrix Covariance { get; }

    /// <summary>The inverse of the covariance, if it was asked for.</summary>
    public Matrix Precision { get; }

    /// <summary>Takes on the shape of a zone, as <see cref="ZoneShapes"/> gives it.</summary>
    [MethodImpl(Jit.Hot)]
    public void Become<T>(NoiseSpectrum shape, bool inverts)
        where T : struct, IVector<T>
    {
        if (shape == _shape)
        {
            return;
        }

        (float least, float most) = (float.MaxValue, 0);
        for (int ring = 0; ring < NoiseSpectrum.Length; ring++)
        {
            (least, most) = (Math.Min(least, shape.Knots[ring]), Math.Max(most, shape.Knots[ring]));
        }

        (_shape, IsWhite, Least) = (shape, shape.IsWhite, least * least);
        if (IsWhite)
        {
            return;
        }

        Span<float> byDistance = stackalloc float[Same + 1], elements = Covariance.Elements;
        Vector256<float>[] waves = Waves.Value;
        for (int i = 0; i < waves.Length; i++)
        {
            byDistance[i] = shape.Variance(waves[i]);
        }

        byDistance[Same] = 1;
        for (int i = 0; i < elements.Length; i++)
        {
            elements[i] = byDistance[_distances[i]];
        }

        if (inverts)
        {
            elements.CopyTo(Precision.Elements);
            Matrices.Invert<T>(Precision, _spare, most * most / Least);
        }
    }
}
