namespace EdgeSmoothing.Filters.NonLocal;

/// <summary>
/// Algebra on small symmetric matrices, one in each lane, held as packed lower triangles and changed in place.
/// </summary>
internal static class Triangles
{
    /// <summary>Replaces a positive definite C with the L of C = L·Lᵀ.</summary>
    /// <param name="leastPivot">What no squared diagonal entry can be less than, but for rounding.</param>
    [MethodImpl(Jit.Hot)]
    public static void Cholesky<T>(VectorList<T> matrix, int order, float leastPivot)
        where T : struct, IVector<T>
    {
        for (int column = 0; column < order; column++)
        {
            T root = T.Sqrt(T.Max(matrix[column, column], T.Of(leastPivot))), inverse = T.Of(1) / root;
            matrix[column, column] = root;
            for (int row = column + 1; row < order; row++)
            {
                T entry = matrix[row, column] * inverse;
                matrix[row, column] = entry;
                for (int later = column + 1; later <= row; later++)
                {
                    matrix[row, later] -= entry * matrix[later, column];
                }
            }
        }
    }

    /// <summary>Replaces the factor L of C with C⁻¹, which is L⁻ᵀ·L⁻¹.</summary>
    [MethodImpl(Jit.Hot)]
    public static void InvertFromFactor<T>(VectorList<T> matrix, int order)
        where T : struct, IVector<T>
    {
        for (int row = 0; row < order; row++)
        {
            T inverse = T.Of(1) / matrix[row, row];
            for (int column = 0; column < row; column++)
            {
                T sum = T.Of(0);
                for (int k = column; k < row; k++)
                {
                    sum -= matrix[row, k] * matrix[k, column];
                }

                matrix[row, column] = sum * inverse;
            }

            matrix[row, row] = inverse;
        }

        for (int row = 0; row < order; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                T sum = T.Of(0);
                for (int k = row; k < order; k++)
                {
                    sum = T.MultiplyAdd(matrix[k, row], matrix[k, column], sum);
                }

                matrix[row, column] = sum;
            }
        }
    }
}
