using static EdgeSmoothing.Filters.Global.LineSolver;

namespace EdgeSmoothing.Filters.Global;

/// <summary>The recurrence of <see cref="LineSolver"/> across a stack of rows, in place. Each column is one line.</summary>
internal sealed class StackedRows(Scratch scratch, int width, int mostRows, int channels, float lambda)
{
    private readonly FloatBuffer _follows = scratch.Floats((long)mostRows * width), _counts = scratch.Floats(width);

    public delegate Span<float> ValueRow(int channel, int index);

    public delegate Span<float> WeightRow(int index);

    /// <summary>The last row is either the line's end, or with <paramref name="isLastKnown"/> already solved.</summary>
    /// <param name="isFirstKnown">Whether there is a solved row before the first, at index −1.</param>
    [MethodImpl(Jit.Hot)]
    public void Solve(int rows, ValueRow values, WeightRow weights, bool isFirstKnown = false, bool isLastKnown = false)
    {
        // A known row stands for infinitely many samples, so e·g is all of λ·w.
        Span<float> g = _counts.Span[..values(0, 0).Length];
        g.Fill(1);
        if (isFirstKnown)
        {
            Rows.AddScaled(g, g, weights(-1), lambda);
        }

        for (int i = 0; i < rows - (isLastKnown ? 1 : 0); i++)
        {
            for (int c = 0; (i > 0 || isFirstKnown) && c < channels; c++)
            {
                Span<float> own = values(c, i);
                Rows.Map(own, default(Mean), own, values(c, i - 1), g);
            }

            Span<float> e = _follows.Span.Slice(i * width, g.Length);
            Rows.Map(e, new Follow(lambda), weights(i), g);
            Rows.Map(g, default(Count), e, g);
        }

        for (int i = rows - 2; i >= 0; i--)
        {
            for (int c = 0; c < channels; c++)
            {
                Span<float> own = values(c, i);
                Rows.Map(own, default(Result), own, values(c, i + 1), _follows.Span[(i * width)..]);
            }
        }
    }
}
