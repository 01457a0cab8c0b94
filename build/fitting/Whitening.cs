using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace EdgeSmoothing.Fitting;

/// <summary>
/// x ← (x − mean)·M, which leaves inputs uncorrelated. The readings of a cell rise and fall together, and what tells noise
/// from texture is their small differences, which gradient descent would otherwise find last.
/// </summary>
internal sealed class Whitening
{
    /// <summary>Added to every eigenvalue of the correlations, so that a direction with no variance is not blown up.</summary>
    private const double Ridge = 0.01;

    private const int Sample = 20000, Batch = 256;

    private readonly Vector<double> _mean;
    private readonly Matrix<double> _matrix;

    public Whitening(Lessons lessons)
    {
        int count = Math.Min(Sample, lessons.Count), stride = lessons.Count / count;
        Matrix<double> x = Matrix<double>.Build.Dense(count, lessons.Inputs, (row, column) => lessons[row * stride][column]);
        _mean = x.ColumnSums() / count;
        x.MapIndexedInplace((_, column, value) => value - _mean[column]);
        Matrix<double> covariance = x.TransposeThisAndMultiply(x) / count;
        Matrix<double> scale =
            Matrix<double>.Build.DenseOfDiagonalVector(covariance.Diagonal().Map(v => 1 / Math.Sqrt(v + 1e-3)));
        Evd<double> eigen = (scale * covariance * scale).Evd(Symmetricity.Symmetric);
        Matrix<double> gains = Matrix<double>.Build.DenseOfDiagonalVector(eigen.D.Diagonal().Map(v => 1 / Math.Sqrt(v + Ridge)));
        _matrix = scale * eigen.EigenVectors * gains * eigen.EigenVectors.Transpose();
    }

    public void Apply(Lessons lessons)
    {
        var layer = new Network(lessons.Inputs, Cpu.Pad(lessons.Inputs));
        for (int i = 0; i < lessons.Inputs; i++)
        {
            layer.Weights(0)[i, i] = 1;
        }

        FoldInto(layer);
        Scheduler.For(new Work(), (lessons.Count + Batch - 1) / Batch,
        scratch =>
        {
            Matrix[] values = layer.Allocate(Batch, scratch);
            return batch =>
            {
                int first = batch * Batch, count = Math.Min(Batch, lessons.Count - first);
                for (int i = 0; i < count; i++)
                {
                    lessons[first + i][..lessons.Inputs].CopyTo(values[0].RowSpan(i));
                }

                Matrix white = layer.Run(values, count);
                for (int i = 0; i < count; i++)
                {
                    white.RowSpan(i)[..lessons.Inputs].CopyTo(lessons[first + i]);
                }
            };
        });
    }

    /// <summary>Changes the first layer of a network that takes whitened inputs, so that it takes the plain ones.</summary>
    public void FoldInto(Network network)
    {
        Matrix weights = network.Weights(0);
        Matrix<double> folded = _matrix * Matrix<double>.Build.Dense(weights.Rows, weights.Columns, (i, j) => weights[i, j]);
        Vector<double> shift = _mean * folded;
        for (int j = 0; j < weights.Columns; j++)
        {
            network.Biases(0)[j] -= (float)shift[j];
            for (int i = 0; i < weights.Rows; i++)
            {
                weights[i, j] = (float)folded[i, j];
            }
        }
    }
}
