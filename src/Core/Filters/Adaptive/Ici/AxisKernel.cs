using MathNet.Numerics.LinearAlgebra;

namespace EdgeSmoothing.Filters.Adaptive;

/// <summary>
/// The LPA kernel (8) along one axis, split by degree. With Pₐ the polynomials orthonormal under the window's weights w,
/// part a is w(i)·Pₐ(i)·Pₐ(0). A window is a product of axes even where the frame cuts it, so its kernel of order m is
/// the sum of the products of parts whose degrees add up to at most m. A degree that too few samples cannot carry is 0.
/// </summary>
internal sealed class AxisKernel
{
    /// <param name="back">How far the window reaches before the pixel, inside the frame.</param>
    /// <param name="reach">How far it would reach without the frame, which scales the taper.</param>
    public AxisKernel(int back, int ahead, int reach, int order, LpaKernel taper)
    {
        Back = back;
        int count = back + ahead + 1, degrees = Math.Min(order + 1, count);
        double[] roots = [.. Enumerable.Range(-back, count).Select(i => Math.Sqrt(Weight(taper, Math.Abs(i) / (reach + 1.0))))];
        Matrix<double> q =
            Matrix<double>.Build.Dense(count, degrees, (i, a) => roots[i] * Math.Pow(i - back, a)).GramSchmidt().Q;
        double Part(int a, int i) => a < degrees ? roots[i] * q[i, a] * q[back, a] / roots[back] : 0;

        int[] all = [.. Enumerable.Range(0, order + 1)], samples = [.. Enumerable.Range(0, count)];
        Parts = [.. all.Select(a => samples.Select(i => (float)Part(a, i)).ToArray())];
        UpTo = [.. all.Select(m => samples.Select(i => (float)all[..(m + 1)].Sum(a => Part(a, i))).ToArray())];
        Products = [.. all.Select(a => all.Select(b => samples.Sum(i => Part(a, i) * Part(b, i))).ToArray())];
    }

    /// <summary>The index of the pixel's own tap.</summary>
    public int Back { get; }

    public float[][] Parts { get; }

    /// <summary>The sum of the parts up to each degree.</summary>
    public float[][] UpTo { get; }

    /// <summary>The parts' inner products, from which variances follow.</summary>
    public double[][] Products { get; }

    private static double Weight(LpaKernel taper, double u) => taper switch
    {
        LpaKernel.Triangular => 1 - u,
        LpaKernel.Epanechnikov => 1 - (u * u),
        LpaKernel.Gaussian => Math.Exp(-2 * u * u),
        _ => 1,
    };
}
