using System.Runtime.InteropServices;

namespace EdgeSmoothing.Numerics;

/// <summary>
/// A small dense network: x ← max(0, x·W + b) for each layer, with no maximum after the last. It takes many inputs at once,
/// one to a row, and a row's result does not depend on the others.
/// </summary>
internal sealed unsafe class Network
{
    /// <summary>The number of rows must be a multiple of this.</summary>
    public const int RowUnit = 8;

    private readonly int[] _widths;
    private readonly int[] _starts;
    private readonly float[] _store;
    private readonly int _aligned;

    /// <param name="widths">Of the input, a multiple of 8, then of each layer, a multiple of 16.</param>
    public Network(params int[] widths)
    {
        _widths = widths;
        _starts = new int[widths.Length];
        for (int layer = 0; layer < Layers; layer++)
        {
            _starts[layer + 1] = _starts[layer] + ((widths[layer] + 1) * widths[layer + 1]);
        }

        _store = GC.AllocateArray<float>(_starts[^1] + Cpu.MaxLanes, pinned: true);
        _aligned = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_store, 0) / sizeof(float) & (Cpu.MaxLanes - 1));
    }

    public int Layers => _widths.Length - 1;

    public IReadOnlyList<int> Widths => _widths;

    /// <summary>For each layer, W row by row and then b.</summary>
    public Span<float> Parameters => _store.AsSpan(_aligned, _starts[^1]);

    public Matrix Weights(int layer) => new(
        (float*)Unsafe.AsPointer(ref Parameters[_starts[layer]]), _widths[layer], _widths[layer + 1], _widths[layer + 1]);

    public Span<float> Biases(int layer) => Parameters[(_starts[layer + 1] - _widths[layer + 1]).._starts[layer + 1]];

    /// <summary>Room for the input and for what each layer makes of it.</summary>
    public Matrix[] Allocate(int rows, Scratch scratch) =>
        [.. _widths.Select(width => new Matrix(scratch.Floats(rows * width), rows, width))];

    /// <summary>Takes the first rows of the first matrix through the others, and returns the last.</summary>
    public Matrix Run(Matrix[] values, int rows)
    {
        rows = (rows + RowUnit - 1) & -RowUnit;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows, values[0].Rows);
        Cpu.Run(new Forward(this, values, rows));
        return values[^1];
    }

    private readonly struct Forward(Network network, Matrix[] values, int rows) : IVectorKernel
    {
        [MethodImpl(Jit.Hot)]
        public void Run<T>()
            where T : struct, IVector<T>
        {
            for (int layer = 0; layer < network.Layers; layer++)
            {
                Matrix output = values[layer + 1].Part(0, 0, rows, values[layer + 1].Columns);
                Span<float> biases = network.Biases(layer);
                for (int row = 0; row < rows; row++)
                {
                    biases.CopyTo(output.RowSpan(row));
                }

                Matrices.Multiply<T>(output, values[layer], network.Weights(layer), keep: true);
                if (layer < network.Layers - 1)
                {
                    Rows.Map(output.Elements, default(PositivePart), output.Elements);
                }
            }
        }
    }

    private readonly struct PositivePart : IFormula
    {
        [MethodImpl(Jit.Inline)]
        public T Apply<T>(T a, T b, T c)
            where T : struct, IVector<T> => T.Max(a, T.Of(0));
    }
}
