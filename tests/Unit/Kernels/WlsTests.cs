using EdgeSmoothing.Filters.Global;
using MathNet.Numerics.LinearAlgebra;

namespace EdgeSmoothing.Tests.Kernels;

public class WlsTests : FilterContract
{
    private protected override IFilter Default => new WlsFilter();

    private protected override IFilter Strong => new WlsFilter { Lambda = WlsFilter.MaxLambda, RangeSigma = 100 };

    private protected override IEnumerable<IFilter> Idle => [new WlsFilter { Lambda = 0 }, new WlsFilter { RangeSigma = 0 }];

    [Theory]
    [InlineData(70, 19, 1, 1, 0, 100)]
    [InlineData(21, 35, 1, 3, 0, 900)]
    [InlineData(18, 13, 1, 3, 1, 1e6)]
    [InlineData(9, 6, 5, 1, 3, 30)]
    public void It_matches_its_formula_and_keeps_the_mean(
        int width, int height, int depth, int channels, int guides, double lambda)
    {
        Image noisy = Pictures.Scene(width, height, channels, depth).Noisy(10);
        Image guide = guides == 0 ? null : Pictures.Scene(width, height, guides, depth);
        Plain expected = Plain.Of(noisy);
        foreach (double share in new[] { 1, 0.25, 0.0625 })
        {
            foreach (var step in new[] { (1, 0, 0), (0, 1, 0), (0, 0, 1) })
            {
                expected = SolveLines(expected, Plain.Of(guide ?? noisy), step, share * lambda, 9);
            }
        }

        Image fast = noisy.Through(new WlsFilter { Lambda = lambda, RangeSigma = 9 }, guide: guide);
        Assert.InRange(fast.MaxDifference(expected.ToImage()), 0, 0.002);
        Assert.Equal(noisy.ToArray().Average(), fast.ToArray().Average(), 0.001);
    }

    /// <summary>(1 + λ·A)·u = f on each line, where A is the line's weighted Laplacian, by a dense solver.</summary>
    private static Plain SolveLines(Plain f, Plain guide, (int X, int Y, int Z) step, double lambda, double range)
    {
        int length = (step.X * f.Width) + (step.Y * f.Height) + (step.Z * f.Depth);
        var lines = new Dictionary<(int, int, int, int), Vector<double>>();
        return f.Map((x, y, z, c) =>
        {
            int place = (step.X * x) + (step.Y * y) + (step.Z * z);
            (x, y, z) = (x - (step.X * place), y - (step.Y * place), z - (step.Z * place));
            double At(Plain image, int i, int channel) => image[x + (i * step.X), y + (i * step.Y), z + (i * step.Z), channel];
            if (place == 0)
            {
                Matrix<double> system = Matrix<double>.Build.DenseIdentity(length);
                for (int i = 1; i < length; i++)
                {
                    double square =
                        Enumerable.Range(0, guide.Channels).Sum(g => Math.Pow(At(guide, i, g) - At(guide, i - 1, g), 2));
                    double weight = lambda * Math.Exp(-Math.Sqrt(square) / range);
                    (system[i, i - 1], system[i - 1, i]) = (-weight, -weight);
                    (system[i, i], system[i - 1, i - 1]) = (system[i, i] + weight, system[i - 1, i - 1] + weight);
                }

                lines[(x, y, z, c)] = system.Solve(Vector<double>.Build.Dense(length, i => At(f, i, c)));
            }

            return lines[(x, y, z, c)][place];
        });
    }
}
