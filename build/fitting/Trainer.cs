namespace EdgeSmoothing.Fitting;

/// <summary>Fits a network by AdamW (Loshchilov and Hutter), with a rate that rises briefly and then falls to 0.</summary>
internal static class Trainer
{
    /// <summary>A batch is cut into a fixed number of shares, so that the result does not depend on the threads.</summary>
    private const int Shares = 4, ShareRows = 208;

    private const float Rate = 2e-3f, Decay = 0.05f, Momentum = 0.9f, Memory = 0.99f;
    private const int WarmUp = 300, Reports = 5;

    /// <summary>The lessons are changed, and cannot be used again.</summary>
    /// <param name="rounds">How often a lesson is seen, on average.</param>
    public static void Fit(Network network, Lessons lessons, int rounds, int seed, Action<string> report)
    {
        bool[] isColor = [.. Enumerable.Range(0, lessons.Count).Select(i => lessons[i][CellReading.IsColor] > 0)];
        var whitening = new Whitening(lessons);
        whitening.Apply(lessons);
        Initialize(network, new Dice(seed, -1));

        using var scratch = new Scratch();
        Backpropagation[] shares = [.. Enumerable.Range(0, Shares).Select(_ => new Backpropagation(network, ShareRows, scratch))];
        float[] mean = new float[network.Parameters.Length], square = new float[mean.Length];
        int steps = (int)((long)rounds * lessons.Count / (Shares * ShareRows));
        double error = 0;
        for (int step = 1; step <= steps; step++)
        {
            Scheduler.For(new Work(), Shares, _ => i => shares[i].Learn(lessons, isColor, new Dice(seed, (step * Shares) + i)));
            Span<float> gradient = shares[0].Gradient.Parameters;
            foreach (Backpropagation share in shares.AsSpan(1))
            {
                Rows.AddScaled(gradient, gradient, share.Gradient.Parameters, 1);
            }

            float rate = Rate * Math.Min(1, (float)step / WarmUp) * (1 - ((float)step / steps));
            Rows.Map(mean, new RunningMean(Momentum), mean, gradient);
            Rows.Multiply(gradient, gradient, gradient);
            Rows.Map(square, new RunningMean(Memory), square, gradient);
            Rows.Map(network.Parameters, new Descend(rate), network.Parameters, mean, square);

            error += 0.002 * (shares.Average(share => share.Error) - error);
            if (step % Math.Max(1, steps / Reports) == 0)
            {
                report(FormattableString.Invariant($"Step {step} of {steps}: a mean error of {error:F4} octaves"));
            }
        }

        whitening.FoldInto(network);
    }

    /// <summary>
    /// Random weights that keep the variance from layer to layer. The last are small, so it starts at the plain guess.
    /// </summary>
    private static void Initialize(Network network, Dice dice)
    {
        for (int layer = 0; layer < network.Layers; layer++)
        {
            float scale = (layer == network.Layers - 1 ? 0.2f : 1) / MathF.Sqrt(network.Widths[layer]);
            foreach (ref float weight in network.Weights(layer).Elements)
            {
                weight = scale * dice.Normal();
            }
        }
    }

    /// <summary>What has all but died away becomes 0, since denormal numbers are slow.</summary>
    private static T Flush<T>(T value)
        where T : struct, IVector<T> => T.IfLess(T.Abs(value), T.Of(1e-15f), T.Of(0), value);

    private readonly struct RunningMean(float kept) : IFormula
    {
        public T Apply<T>(T mean, T value, T c)
            where T : struct, IVector<T> => Flush(T.MultiplyAdd(mean - value, T.Of(kept), value));
    }

    private readonly struct Descend(float rate) : IFormula
    {
        public T Apply<T>(T parameter, T mean, T square)
            where T : struct, IVector<T> =>
            Flush(parameter - (T.Of(rate) * T.MultiplyAdd(parameter, T.Of(Decay), mean / (T.Sqrt(square) + T.Of(1e-5f)))));
    }
}
