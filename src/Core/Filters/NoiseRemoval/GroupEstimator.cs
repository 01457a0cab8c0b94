namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// Finds the noise in a group of similar patches, as NL-Bayes does (Lebrun, Buades and Morel): the patches are taken as
/// draws from one Gaussian, whose covariance C is that of the guide's patches. With N the covariance of the noise and Z
/// the patches less their mean, one to a row,
/// <code>
/// W = (C + N)⁻¹·N,   then W ← 3W² − 2W³ once or twice,   noise = Z·W
/// </code>
/// W alone is the Wiener estimate. The polynomial pushes its eigenvalues towards 0 and 1, which drops weak components
/// and spares strong ones as low-rank shrinkage does, with no eigenvectors to compute.
/// </summary>
internal sealed class GroupEstimator(Scratch scratch)
{
    /// <summary>Single precision cannot invert a matrix whose eigenvalues are further apart than this.</summary>
    private const float MaxCondition = 1e5f;

    /// <summary>With Σ C² under this many squared noise variances the group is flat, and all of Z is noise.</summary>
    public const float FlatEnergy = 0.1f;

    private const int Square = PatchLayout.MaxLength * PatchLayout.MaxLength;

    private readonly FloatBuffer _transposed = scratch.Floats(2 * GroupPass.MaxPatches * PatchLayout.MaxLength);
    private readonly FloatBuffer _first = scratch.Floats(Square), _second = scratch.Floats(Square);
    private readonly FloatBuffer _third = scratch.Floats(Square);

    /// <summary>
    /// Returns the noise, in the place of one of the two groups, and how many components of the signal were kept.
    /// </summary>
    /// <param name="sigma">Multiplies the noise's deviation.</param>
    [MethodImpl(Jit.Hot)]
    public (Matrix Noise, float Kept) Estimate<T>(Matrix guide, Matrix data, PatchNoise noise, float sigma, int sharpness)
        where T : struct, IVector<T>
    {
        int n = guide.Columns;
        Matrix transposed = new(_transposed, n, guide.Rows);
        Matrix w = new(_first, n, n), spare = new(_second, n, n), next = new(_third, n, n);
        Matrices.Transpose(transposed, guide);
        Matrices.MultiplySymmetric<T>(w, transposed, guide, 1 / (guide.Rows * sigma * sigma));
        float trace = Trace(w);
        if (noise.IsWhite && trace * trace < n * FlatEnergy && Rows.Dot(w.Elements, w.Elements) < FlatEnergy)
        {
            return (data, 0);
        }

        // Where contrast dwarfs the noise, more than N is added. That only makes W smaller, so less is removed.
        float ridge = Math.Max(1, trace / (MaxCondition * noise.Least)), condition = trace / noise.Least;
        if (noise.IsWhite)
        {
            AddToDiagonal(w, ridge);
            Matrices.Invert<T>(w, spare, condition);
        }
        else
        {
            Rows.AddScaled(next.Elements, w.Elements, noise.Covariance.Elements, ridge);
            Matrices.Invert<T>(next, spare, condition);
            Matrices.Multiply<T>(w, next, noise.Covariance);
        }

        // 3W² − 2W³ = −2·W²·(W − 1.5·I).
        for (int i = 0; i < sharpness; i++)
        {
            Multiply<T>(spare, w, w, 1, noise.IsWhite);
            AddToDiagonal(w, -1.5f);
            Multiply<T>(next, spare, w, -2, noise.IsWhite);
            (w, next) = (next, w);
        }

        Matrices.Multiply<T>(guide, data, w);
        return (guide, Math.Max(0, n - Trace(w)));
    }

    [MethodImpl(Jit.Inline)]
    private static void Multiply<T>(Matrix product, Matrix left, Matrix right, float factor, bool symmetric)
        where T : struct, IVector<T>
    {
        if (symmetric)
        {
            Matrices.MultiplySymmetric<T>(product, left, right, factor);
        }
        else
        {
            Matrices.Multiply<T>(product, left, right, factor);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static float Trace(Matrix matrix)
    {
        float sum = 0;
        for (int i = 0; i < matrix.Rows; i++)
        {
            sum += matrix[i, i];
        }

        return sum;
    }

    [MethodImpl(Jit.Inline)]
    private static void AddToDiagonal(Matrix matrix, float value)
    {
        for (int i = 0; i < matrix.Rows; i++)
        {
            matrix[i, i] += value;
        }
    }
}
