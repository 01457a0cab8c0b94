namespace EdgeSmoothing.Fitting;

/// <summary>The gradient of the <see cref="Loss"/> over one share of a batch.</summary>
internal sealed class Backpropagation(Network network, int rows, Scratch scratch) : IVectorKernel
{
    private readonly Matrix[] _values = network.Allocate(rows, scratch), _slopes = network.Allocate(rows, scratch);
    private readonly FloatBuffer _transposed = scratch.Floats((long)Math.Max(rows, network.Widths.Max()) * network.Widths.Max());
    private readonly int[] _picked = new int[rows];

    /// <summary>The sum of the gradients, in the shape of the network.</summary>
    public Network Gradient { get; } = new([.. network.Widths]);

    /// <summary>The mean error of the spectra.</summary>
    public float Error { get; private set; }

    /// <param name="isColor">For each lesson.</param>
    public void Learn(Lessons lessons, bool[] isColor, Dice dice)
    {
        for (int i = 0; i < rows; i++)
        {
            lessons[_picked[i] = dice.Index(lessons.Count)][..lessons.Inputs].CopyTo(_values[0].RowSpan(i));
        }

        network.Run(_values, rows).Elements.CopyTo(_slopes[^1].Elements);
        Error = 0;
        for (int i = 0; i < rows; i++)
        {
            Error +=
                Loss.Differentiate(_slopes[^1].RowSpan(i), lessons[_picked[i]][lessons.Inputs..], isColor[_picked[i]]) / rows;
        }

        Cpu.Run(this);
    }

    /// <summary>
    /// With S the slopes of a layer's output and X its input: ∂W = Xᵀ·S, ∂b = Σ S, and S·Wᵀ goes on where X is positive.
    /// </summary>
    public void Run<T>()
        where T : struct, IVector<T>
    {
        for (int layer = network.Layers - 1; layer >= 0; layer--)
        {
            (Matrix input, Matrix slopes) = (_values[layer], _slopes[layer + 1]);
            Matrices.Multiply<T>(Gradient.Weights(layer), Transposed(input), slopes);
            Span<float> biases = Gradient.Biases(layer);
            biases.Clear();
            for (int i = 0; i < rows; i++)
            {
                Rows.AddScaled(biases, biases, slopes.RowSpan(i), 1);
            }

            if (layer > 0)
            {
                Matrices.Multiply<T>(_slopes[layer], slopes, Transposed(network.Weights(layer)));
                Rows.Map(_slopes[layer].Elements, default(WherePositive), _slopes[layer].Elements, input.Elements);
            }
        }
    }

    private Matrix Transposed(Matrix matrix)
    {
        var transposed = new Matrix(_transposed, matrix.Columns, matrix.Rows);
        Matrices.Transpose(transposed, matrix);
        return transposed;
    }

    private readonly struct WherePositive : IFormula
    {
        public T Apply<T>(T slope, T value, T c)
            where T : struct, IVector<T> => T.IfLess(T.Of(0), value, slope, T.Of(0));
    }
}
