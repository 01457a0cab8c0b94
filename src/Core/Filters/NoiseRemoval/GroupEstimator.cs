namespace EdgeSmoothing.Filters.NoiseRemoval;

/// <summary>
/// Finds the noise in a group of similar patches, as NL-Bayes does (Lebrun, Buades and Morel): the patches are taken as
/// draws from one Gaussian, whose covariance C is that of the guide's patches. With N the covariance of the noise and Z
/// the patches less their mean, one to a row,
/// <code>
/// W = (C + N)⁻¹·N,   then W ← 3W² − 2W³ once or twice,   noise = Z·W
/// </code>
/// W alone is the Wiener estimate. The polynomial pushes its eigenvalues towards 0 and 1, which drops weak components
/// and spares strong ones as low-rank shrinkage does, with no eigenvectors to compute. With the shortcut, a weak
/// group needs no inverse either. With A = N⁻¹·C and e² = tr(A²), it gets W = I − A²·(3 + e) / (1 + e)³:
/// the same as one such step if A has a single component, and a little more smoothing if it has several.
/// </summary>
internal sealed class GroupEstimator(Scratch scratch)
{
    /// <summary>Single precision cannot invert a matrix whose eigenvalues are further apart than this.</summary>
    private const float MaxCondition = 1e5f;

    /// <summary>A group is weak if the squared eigenvalues of N⁻¹·C sum to less than this.</summary>
    private const float WeakEnergy = 2;

    /// <summary>A group whose eigenvalues sum to more is so seldom weak that it is not worth finding out.</summary>
    private const float WeakTrace = 4;

    private const int Square = PatchLayout.MaxLength * PatchLayout.MaxLength;

    private readonly FloatBuffer _transposed = scratch.Floats(2 * GroupPass.MaxPatches * PatchLayout.MaxLength);
    private readonly FloatBuffer _first = scratch.Floats(Square), _second = scratch.Floats(Square);
    private readonly FloatBuffer _third = scratch.Floats(Square);

    /// <summary>
    /// Returns the noise, in the place of the guide, and how many components of the signal were kept.
    /// </summary>
    /// <param name="sigma">Multiplies the noise's deviation.</param>
    [MethodImpl(Jit.Hot)]
    public (Matrix Noise, float Kept) Estimate<T>(Matrix guide, Matrix data, PatchNoise noise, float sigma, GroupPass pass)
        where T : struct, IVector<T>
    {
        int n = guide.Columns;
        Matrix transposed = new(_transposed, n, guide.Rows);
        Matrix w = new(_first, n, n), spare = new(_second, n, n), next = new(_third, n, n);
        Matrices.Transpose(transposed, guide);
        Matrices.MultiplySymmetric<T>(w, transposed, guide, 1 / (guide.Rows * sigma * sigma));
        w = pass.Shortcut && WeakShare<T>(w, spare, next, noise) is { } weak
            ? weak
            : NoiseShare<T>(w, spare, next, noise, pass.Sharpness);
        Matrices.Multiply<T>(guide, data, w);
        return (guide, Math.Max(0, n - Trace(w)));
    }

    /// <summary>W for a weak group, in the place of one of the spare matrices; null for any other group.</summary>
    [MethodImpl(Jit.Hot)]
    private static Matrix? WeakShare<T>(Matrix signal, Matrix ratio, Matrix spare, PatchNoise noise)
        where T : struct, IVector<T>
    {
        if (!((noise.IsWhite ? Trace(signal) : Rows.Dot(signal.Elements, noise.Precision.Elements)) < WeakTrace))
        {
            return null;
        }

        Matrix transposed = noise.IsWhite ? signal : spare;
        if (noise.IsWhite)
        {
            ratio = signal;
        }
        else
        {
            Matrices.Multiply<T>(ratio, noise.Precision, signal);
            Matrices.Transpose(transposed, ratio);
        }

        float energy = Rows.Dot(ratio.Elements, transposed.Elements);
        if (!(energy < WeakEnergy))
        {
            return null;
        }

        float e = MathF.Sqrt(Math.Max(0, energy));
        Multiply<T>(spare, ratio, ratio, -(3 + e) / ((1 + e) * (1 + e) * (1 + e)), noise.IsWhite);
        AddToDiagonal(spare, 1);
        return spare;
    }

    /// <summary>W from C, which arrives in <paramref name="w"/>. All three matrices are overwritten.</summary>
    [MethodImpl(Jit.Hot)]
    private static Matrix NoiseShare<T>(Matrix w, Matrix spare, Matrix next, PatchNoise noise, int sharpness)
        where T : struct, IVector<T>
    {
        // Where contrast dwarfs the noise, more than N is added. That only makes W smaller, so less is removed.
        float trace = Trace(w), ridge = Math.Max(1, trace / (MaxCondition * noise.Least)), condition = trace / noise.Least;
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

        return w;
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
