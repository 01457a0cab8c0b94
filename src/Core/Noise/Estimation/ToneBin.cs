namespace EdgeSmoothing.Noise;

/// <summary>The noise of the cells that have about one brightness.</summary>
/// <param name="Brightness">Their mean, in levels.</param>
/// <param name="Weight">About how many they are.</param>
internal readonly record struct ToneBin(double Brightness, NoiseProfile Noise, double Weight)
{
    public const int Bins = 10;

    /// <summary>A bin of fewer cells is left out, unless it is the fullest.</summary>
    private const double LeastWeight = 2;

    /// <summary>
    /// Each cell's bin. They are even in the root of brightness, since photon noise changes fastest in the dark.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static int[] Sort(NoiseMap map, float[] brightness)
    {
        (float darkest, float brightest) = Samples.FiniteSpan([brightness]);

        // Cells of one brightness differ by chance, and the noisiest most. That must not pass for a range of tones.
        double sigma = map.Mean.Sigma, floor = darkest - (sigma / 2), span = Math.Max(brightest - floor, 4 * sigma);
        var bins = new int[brightness.Length];
        for (int cell = 0; cell < bins.Length && span > 0; cell++)
        {
            bins[cell] = Math.Min(Bins - 1, (int)(Bins * Math.Sqrt((brightness[cell] - floor) / span)));
        }

        return bins;
    }

    /// <summary>Darkest first.</summary>
    public static ToneBin[] Of(NoiseMap map, float[] brightness) => Of(map, brightness, Sort(map, brightness));

    /// <summary>The same for cells that are sorted already.</summary>
    /// <param name="trend">What to divide each cell's noise by.</param>
    [MethodImpl(Jit.Hot)]
    public static ToneBin[] Of(NoiseMap map, float[] brightness, int[] bins, float[]? trend = null)
    {
        var means = new ProfileMean[Bins];
        var sums = new double[Bins];
        for (int cell = 0; cell < brightness.Length; cell++)
        {
            int bin = bins[cell];
            means[bin].Add(map[cell] * (1 / (trend?[cell] ?? 1)), map.Weights[cell]);
            sums[bin] += (double)map.Weights[cell] * brightness[cell];
        }

        double least = Math.Min(LeastWeight, means.Max(mean => mean.Weight));
        return
        [
            .. Enumerable.Range(0, Bins).Where(bin => means[bin].Weight >= least)
                .Select(bin => new ToneBin(sums[bin] / means[bin].Weight, means[bin].Result, means[bin].Weight)),
        ];
    }
}
