namespace EdgeSmoothing.Noise;

/// <summary>The deviation in each of an image's own channels, in levels.</summary>
internal static class ChannelNoise
{
    private const double QuietestShare = 0.04;
    private const int FewestCells = 8;

    /// <summary>Shares a map's noise out as the channels' residuals are in the cells that hold little but noise.</summary>
    [MethodImpl(Jit.Hot)]
    public static double[] Of(CellSurvey survey, NoiseMap map)
    {
        float[][] residuals = Residuals(survey, map.IsColor ? 3 : 1);
        float[] middle = Decoded(survey, CellReading.Knot(3));
        var weights = new float[middle.Length];
        for (int cell = 0; cell < weights.Length; cell++)
        {
            float share = middle[cell] > 0 ? Math.Min(1, map[cell].Luma.Knots[3] / middle[cell]) : 0;
            weights[cell] = map.Weights[cell] * share * share * share * share;
        }

        return Share(map.Mean.Sigma, residuals, weights);
    }

    /// <summary>
    /// White noise alone, from the finest band. It is independent from one coefficient to the next, so choosing the cells by
    /// their other bands is unbiased. After a first reading, every cell that is about as quiet as noise alone joins in.
    /// </summary>
    public static double[] White(CellSurvey survey, int channels)
    {
        float[] Variances(int band)
        {
            float[] luma = Decoded(survey, CellReading.Band(0, 0, band)), chroma = Decoded(survey, CellReading.Band(1, 0, band));
            return [.. luma.Zip(chroma, (a, b) => ((a * a) + ((channels - 1) * b * b)) / channels)];
        }

        float[][] bands = [.. Enumerable.Range(0, CellReading.Bands).Select(Variances)];
        int[] cells = [.. Enumerable.Range(0, bands[0].Length).Where(cell => survey.Weights[cell] > 0.5f)];
        if (cells.Length == 0)
        {
            return new double[channels];
        }

        float[] rest = [.. cells.Select(cell => bands.Skip(1).Average(band => band[cell]))];
        double limit = Statistics.Quantile([.. rest], Math.Min(1, Math.Max(QuietestShare, (double)FewestCells / cells.Length)));
        double Finest() => cells.Where((_, i) => rest[i] <= limit).Average(cell => bands[0][cell]);
        limit = Math.Max(limit, 1.15 * Finest());
        var weights = new float[bands[0].Length];
        foreach (int cell in cells.Where((_, i) => rest[i] <= limit))
        {
            weights[cell] = 1;
        }

        return Share(Math.Sqrt(Finest()), Residuals(survey, channels), weights);
    }

    private static double[] Share(double sigma, float[][] residuals, float[] weights)
    {
        double[] variances = [.. residuals.Select(channel => SumOfSquares(channel, weights))];
        double mean = variances.Average();
        return [.. variances.Select(variance => mean > 0 ? sigma * Math.Sqrt(variance / mean) : sigma)];
    }

    [MethodImpl(Jit.Hot)]
    private static double SumOfSquares(float[] values, float[] weights)
    {
        double sum = 0;
        for (int cell = 0; cell < values.Length; cell++)
        {
            sum += (double)weights[cell] * values[cell] * values[cell];
        }

        return sum;
    }

    private static float[][] Residuals(CellSurvey survey, int channels) =>
        [.. Enumerable.Range(CellReading.ChannelResidual, channels).Select(place => Decoded(survey, place))];

    private static float[] Decoded(CellSurvey survey, int place)
    {
        float[] values = survey.Readings.Column(place);
        survey.Decode(values, values);
        return values;
    }
}
