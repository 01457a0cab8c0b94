namespace EdgeSmoothing.Filters.Scans;

/// <summary>
/// Turns the steps between lines into each line's offset. A sensor's stripes give the same steps in every stretch of the picture,
/// and give them at nearly every line. A horizon or a table has only a few such steps, which medians do not see.
/// </summary>
internal static class StripeProfile
{
    /// <summary>The deviation of a step below which it is not worth removing.</summary>
    private const double Faintest = 0.25;

    /// <summary>A step of more than this many deviations is the picture's.</summary>
    private const double Outlier = 4;

    /// <summary>An edge can take several lines, and each round finds one of them.</summary>
    private const int MostRounds = 5;

    /// <summary>Fewer lines cannot tell stripes from chance. Wide bands need more, and must agree this well.</summary>
    private const int FewestLines = 24, FewestWideLines = 60;
    private const double WideAgreement = 0.75;

    /// <summary>In the units of the steps; all 0 if there are no stripes.</summary>
    /// <param name="steps">From <see cref="LineSteps"/>.</param>
    /// <param name="agreement">The least correlation between the stretches.</param>
    /// <param name="strongest">The deviation of a step above which it is a pattern.</param>
    public static float[] Find(float[][] steps, double agreement, double strongest)
    {
        var offsets = new float[steps[0].Length];
        if (Measure([.. steps.Select(Bends)]) is not (double stripes, _, double correlation)
            || Measure(steps) is not (_, double error, _)
            || correlation < agreement || stripes < Faintest * Faintest || stripes > strongest * strongest)
        {
            return offsets;
        }

        float[] pooled =
            [.. offsets.Select((_, line) => Pool([.. steps.Select(stretch => stretch[line]).Where(float.IsFinite)]))];
        float usual = Statistics.Median([.. pooled.Where(float.IsFinite)]);
        double limit = Outlier * Math.Sqrt(stripes + error);
        bool[] trusted = Array.ConvertAll(pooled, step => Math.Abs(step - usual) <= limit);

        // The stripes cancel in the sum of the steps, so their mean shows the scene's slope far better than their median.
        usual = pooled.Where((_, line) => trusted[line]).DefaultIfEmpty().Average();

        // Each step is the difference of two offsets, so an offset has half its variance.
        double lambda = error / (stripes / 2);
        float[] relative = [.. pooled.Select(step => step - usual)];
        double[] disagreement =
            [.. pooled.Select((step, line) =>
                steps.Where(stretch => float.IsFinite(stretch[line])).Sum(stretch => Math.Pow(stretch[line] - step, 2)))];

        // The stretches disagree where the scene has an edge in some of them. By chance they do so by about 12 times the error.
        double Weight(int line) => line < trusted.Length && trusted[line] ? Math.Min(1, 24 * error / disagreement[line]) : 0;
        for (int round = 0; round < MostRounds; round++)
        {
            offsets = Integrate(relative, Weight, lambda);
            if (!DistrustEdges(offsets, trusted, stripes / 2))
            {
                break;
            }
        }

        while (lambda < 1 && FollowsScene(offsets, stripes / 2))
        {
            offsets = Integrate(relative, Weight, lambda *= 2);
        }

        if (offsets.Length / 2 >= FewestWideLines)
        {
            float[] wide = Find(
                [.. steps.Select(stretch => Halve(stretch, offsets, trusted))], Math.Max(agreement, WideAgreement), strongest);
            offsets = [.. offsets.Select((offset, line) => offset + Enlarge(wide, line))];
        }

        return offsets;
    }

    /// <summary>
    /// The changes from step to step, in which the scene's slopes cancel. Independent offsets give them three times the variance
    /// of the steps, and they are scaled to undo that.
    /// </summary>
    private static float[] Bends(float[] steps) =>
        [.. steps.Zip(steps.Skip(1), (before, after) => (after - before) / MathF.Sqrt(3))];

    /// <summary>
    /// An edge that is too low to stand out as one step still parts the offsets before it from those after it. Where their means
    /// differ most, and by more than chance would make them, the step is no longer trusted. Returns whether there was such a
    /// place.
    /// </summary>
    private static bool DistrustEdges(float[] offsets, bool[] trusted, double variance)
    {
        const int Side = 6;
        const double Deviations = 3.2;
        double[] jumps = [.. offsets.Select((_, line) => line < Side || line + Side > offsets.Length || !trusted[line] ? 0
            : Math.Abs(offsets[line..(line + Side)].Average() - offsets[(line - Side)..line].Average()))];
        double limit = Deviations * Math.Sqrt(2 * variance / Side);
        int[] edges =
            [.. Enumerable.Range(0, jumps.Length)
                .Where(line => jumps[line] > limit && jumps[line] == jumps[(line - Side)..(line + Side)].Max())];
        Array.ForEach(edges, line => trusted[line] = false);
        return edges.Length > 0;
    }

    /// <summary>Whether a run of offsets has a mean that independent ones of this variance would hardly have.</summary>
    private static bool FollowsScene(float[] offsets, double variance)
    {
        const int Run = 16;
        return offsets.Chunk(Run).Where(run => run.Length == Run)
            .Average(run => Math.Pow(run.Average(), 2)) > 1.3 * variance / Run;
    }

    /// <summary>
    /// The variance that the stretches' steps share, that of the error of their mean, and their correlation. For a and b, the
    /// shared variance is (var(a + b) − var(a − b)) / 4. Only stretches that do not touch are compared.
    /// </summary>
    private static (double Stripes, double Error, double Correlation)? Measure(float[][] steps)
    {
        (double Shared, double Own)[] pairs =
        [
            .. from pair in new[] { (0, 2), (1, 3), (0, 3) }
               let both =
                   steps[pair.Item1].Zip(steps[pair.Item2]).Where(step => float.IsFinite(step.First + step.Second)).ToArray()
               where both.Length >= FewestLines
               let apart = Variance([.. both.Select(step => step.First - step.Second)])
               select ((Variance([.. both.Select(step => step.First + step.Second)]) - apart) / 4, apart / 2),
        ];
        if (pairs.Length == 0)
        {
            return null;
        }

        (double shared, double own) = (pairs.Min(pair => pair.Shared), pairs.Average(pair => pair.Own));
        return (shared, (own / LineSteps.Stretches) + 1e-4, shared / (shared + own + 1e-12));
    }

    private static double Variance(float[] values)
    {
        float median = Statistics.Median([.. values]);
        return Math.Pow(Statistics.Median([.. values.Select(value => Math.Abs(value - median))]) / Statistics.MedianDeviation, 2);
    }

    /// <summary>The mean without the two extremes, if there are enough. One stretch may run along an edge.</summary>
    private static float Pool(float[] steps) => steps.Length == 0 ? float.NaN
        : steps.Length < 3 ? steps.Average()
        : (steps.Sum() - steps.Min() - steps.Max()) / (steps.Length - 2);

    /// <summary>
    /// The offsets o that make Σ link[i]·(o[i] − o[i − 1] − step[i])² + λ·Σ o² least. That is a tridiagonal
    /// system, solved in one sweep down and one up.
    /// </summary>
    private static float[] Integrate(float[] steps, Func<int, double> link, double lambda)
    {
        int count = steps.Length;
        double Step(int i) => link(i) > 0 ? link(i) * steps[i] : 0;
        (double[] carried, double[] right, float[] offsets) = (new double[count], new double[count], new float[count]);
        for (int i = 0; i < count; i++)
        {
            double pivot = lambda + link(i) + link(i + 1) - (i > 0 ? link(i) * carried[i - 1] : 0);
            carried[i] = link(i + 1) / pivot;
            right[i] = (Step(i) - Step(i + 1) + (i > 0 ? link(i) * right[i - 1] : 0)) / pivot;
        }

        for (int i = count - 1; i >= 0; i--)
        {
            offsets[i] = (float)(right[i] + (i + 1 < count ? carried[i] * offsets[i + 1] : 0));
        }

        return offsets;
    }

    /// <summary>What is left of the steps, between the means of pairs of lines: half, all and half of three steps.</summary>
    private static float[] Halve(float[] steps, float[] offsets, bool[] trusted)
    {
        float Left(int i) => i > 0 && trusted[i] ? steps[i] - (offsets[i] - offsets[i - 1]) : float.NaN;
        return [.. Enumerable.Range(0, steps.Length / 2)
            .Select(pair => (Left((2 * pair) - 1) / 2) + Left(2 * pair) + (Left((2 * pair) + 1) / 2))];
    }

    private static float Enlarge(float[] pairs, int line) =>
        (0.75f * pairs[Math.Min(line / 2, pairs.Length - 1)])
            + (0.25f * pairs[Math.Clamp((line / 2) + (line % 2 == 0 ? -1 : 1), 0, pairs.Length - 1)]);
}
