using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>The covariance of one channel's noise within a patch. Slices are taken to have independent noise.</summary>
internal sealed class PatchNoise
{
    /// <param name="covariances">The spectrum's, by distance along columns and rows.</param>
    public PatchNoise(OctaveSpectrum spectrum, double[,] covariances, PatchLayout layout, Scratch scratch)
    {
        int n = layout.Length;
        IsWhite = spectrum.IsWhite;
        Least = (float)Math.Pow(spectrum.Octaves.Min(), 2);
        Covariance = new Matrix(scratch.Floats(n * n), n, n);
        for (int i = 0; i < n; i++)
        {
            Covariance[i, i] = 1;
            for (int j = 0; !IsWhite && i < layout.Count && j < layout.Count; j++)
            {
                Extent p = layout.Position(i), q = layout.Position(j);
                Covariance[i, j] = p.Z == q.Z ? (float)covariances[Math.Abs(p.X - q.X), Math.Abs(p.Y - q.Y)] : 0;
            }
        }

        Precision = new Matrix(scratch.Floats(n * n), n, n);
        Covariance.Elements.CopyTo(Precision.Elements);
        if (!IsWhite)
        {
            // With no bound on the condition, it is inverted by elimination, which needs no spare matrix.
            Matrices.Invert<Vec128>(Precision, spare: Precision, float.MaxValue);
        }
    }

    /// <summary>Whether the covariance is the identity.</summary>
    public bool IsWhite { get; }

    /// <summary>A lower bound of its eigenvalues.</summary>
    public float Least { get; }

    public Matrix Covariance { get; }

    /// <summary>The inverse of the covariance.</summary>
    public Matrix Precision { get; }
}
