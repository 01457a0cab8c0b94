using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Matrix = EdgeSmoothing.Numerics.Matrix;

namespace EdgeSmoothing.Tests.Kernels;

public class MatricesTests
{
    [Theory]
    [InlineData(16, 20)]
    [InlineData(32, 20)]
    [InlineData(48, 20)]
    [InlineData(64, 20)]
    [InlineData(48, 1e5)]
    public void A_covariance_and_its_inverse_match_double_precision(int size, float condition)
    {
        Matrix<double> samples = CreateMatrix.Random<double>(3 * size, size, new Normal(new Random(size)));
        using var scratch = new Scratch();
        Matrix group = new(scratch.Floats(3 * size * size), 3 * size, size),
            result = new(scratch.Floats(size * size), size, size);
        samples.ToSingle().ToRowMajorArray().CopyTo(group.Elements);
        Cpu.Run(new InverseCovariance(group, result, condition, scratch));

        Matrix<double> expected = (samples.TransposeThisAndMultiply(samples) / size).Inverse();
        Assert.All(
            result.Elements.ToArray().Zip(expected.ToRowMajorArray()), pair => Assert.Equal(pair.Second, pair.First, 1e-5));
    }

    private readonly struct InverseCovariance(Matrix group, Matrix result, float condition, Scratch scratch) : IVectorKernel
    {
        public void Run<T>()
            where T : struct, IVector<T>
        {
            FloatBuffer spare = scratch.Floats(group.Elements.Length);
            var transposed = new Matrix(spare, group.Columns, group.Rows);
            Matrices.Transpose(transposed, group);
            Matrices.MultiplySymmetric<T>(result, transposed, group, 1f / result.Rows);
            Matrices.Invert<T>(result, new Matrix(spare, result.Rows, result.Rows), condition);
        }
    }
}
