namespace EdgeSmoothing.Filters.Scans;

/// <summary>
/// Measures how much lighter each line is than the one before, apart in each of several stretches of its length.
/// </summary>
internal static class LineSteps
{
    public const int Stretches = 4;

    private const int MostSamples = 512, FewestSamples = 4;

    /// <summary>Tukey's constant, in deviations: differences that lie further from the median are the picture's edges.</summary>
    private const float Outlier = 3.5f;

    /// <summary>
    /// In the limits' units, by stretch and line. NaN where there is too little to go by, as for the first line.
    /// </summary>
    public static float[][] Of(Raster image, int channel, bool byColumn, BandingFilter.Clipping limits, Work work)
    {
        (int lines, int length, int across, int along) = byColumn
            ? (image.Width, image.Height, 1, image.Width)
            : (image.Height, image.Width, image.Width, 1);
        (Plane<float> plane, Plane<bool>? hidden, float scale) =
            (image.Plane(channel, 0), image.Hidden?[0], (float)(1 / limits.Unit));
        float[][] steps = [.. Enumerable.Range(0, Stretches).Select(_ => Enumerable.Repeat(float.NaN, lines).ToArray())];
        int stride = 1 + (length / Stretches / MostSamples);
        Scheduler.For(work, lines - 1, _ =>
        {
            float[] differences = new float[MostSamples + 2], spare = new float[MostSamples + 2];
            return [MethodImpl(Jit.Hot)] (before) =>
            {
                for (int stretch = 0; stretch < Stretches; stretch++)
                {
                    int count = 0;
                    for (int at =
                        (int)((long)stretch * length / Stretches); at < (stretch + 1L) * length / Stretches; at += stride)
                    {
                        int p = (before * across) + (at * along), q = p + across;
                        differences[count] = (plane[q] * scale) - (plane[p] * scale);
                        count += limits.Holds(plane[p]) || limits.Holds(plane[q]) || hidden?[p] == true || hidden?[q] == true
                            ? 0
                            : 1;
                    }

                    steps[stretch][before + 1] = count < FewestSamples ? float.NaN : Centre(differences.AsSpan(0, count), spare);
                }
            };
        });
        return steps;
    }

    /// <summary>The mean with the weights (1 − u²)², where u is the distance from the median over that of an outlier.</summary>
    [MethodImpl(Jit.Hot)]
    private static float Centre(Span<float> values, Span<float> spare)
    {
        float median = Statistics.Median(values);
        for (int i = 0; i < values.Length; i++)
        {
            spare[i] = Math.Abs(values[i] - median);
        }

        (float limit, float sum, float weights) =
            (Outlier * Statistics.Median(spare[..values.Length]) / (float)Statistics.MedianDeviation, 0, 0);
        foreach (float value in values)
        {
            float u = (value - median) / limit, weight = Math.Abs(u) < 1 ? (1 - (u * u)) * (1 - (u * u)) : 0;
            (sum, weights) = (sum + (weight * (value - median)), weights + weight);
        }

        return weights > 0 ? median + (sum / weights) : median;
    }
}
