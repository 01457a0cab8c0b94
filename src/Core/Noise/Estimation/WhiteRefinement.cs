using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Noise;

/// <summary>
/// The networks are good to about 5%. White noise can be measured better than that, because its coefficients are independent:
/// choosing cells by some frequencies and reading the others is unbiased.
/// </summary>
internal static class WhiteRefinement
{
    /// <summary>A cell is bare if its middle rings hold less than this many times the variance of its noise.</summary>
    private const float Bare = 1.25f;

    /// <summary>
    /// The map is corrected by no more than this factor, and its own word counts as much as this many bare cells.
    /// </summary>
    private const double MostCorrection = 1.15, Prior = 2;

    /// <summary>For one tone, the correction of the whole counts as much as this many.</summary>
    private const double TonePrior = 4;

    /// <summary>A cell is covered if its finest rings hold this many times the variance of its noise.</summary>
    private const float Covered = 6;

    /// <summary>Noise is even if its sure cells scatter by less than this many octaves, and few others are far off.</summary>
    private const double MostScatter = 0.09, FarOff = 2.5, MostFarOff = 0.03;

    /// <summary>
    /// Whether no ring but the coarsest two, which are the least sure, is a fifth away from a pixel's deviation.
    /// </summary>
    public static bool IsWhite(NoiseProfile noise) => IsFlat(noise.Luma) && (!noise.IsColor || IsFlat(noise.Chroma));

    /// <summary>
    /// Scales a map so that it agrees with the finest rings of the cells that hold nothing but noise: as a whole, and then tone
    /// by tone, since the networks draw the darkest and the brightest towards the middle.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static NoiseMap Calibrate(NoiseMap map, CellSurvey survey)
    {
        int[] tones = ToneBin.Sort(map, survey.Brightness);
        double[] sums = new double[ToneBin.Bins], counts = new double[ToneBin.Bins];
        (double sum, double count, double typical) = (Prior, Prior, map.Typical.Sigma);
        for (int cell = 0; cell < tones.Length; cell++)
        {
            // A cell with no noise has no ratio, and fails both tests. The second keeps out fine texture and hot pixels.
            (float fine, float middle) = Excess(map, survey, cell);
            if (middle < Bare && fine < 2 * Bare)
            {
                (sums[tones[cell]], counts[tones[cell]]) =
                    (sums[tones[cell]] + (map.Weights[cell] * fine), counts[tones[cell]] + map.Weights[cell]);

                // A quiet sky is bare too, but says nothing of the error where the noise is.
                double weight = map.Weights[cell] * Math.Min(1, Math.Pow(map.Sigmas.Values[cell] / typical, 2));
                (sum, count) = (sum + (weight * fine), count + weight);
            }
        }

        double[] factors = [.. sums.Zip(counts, (own, cells) => Math.Clamp(
            Math.Sqrt((own + (TonePrior * sum / count)) / (cells + TonePrior)), 1 / MostCorrection, MostCorrection))];
        return map.Select([MethodImpl(Jit.Hot)] (noise, cell) => noise * factors[tones[cell]]);
    }

    /// <summary>
    /// Under dense print the noise cannot be seen, and the networks guess low. If it is even and white wherever it can be seen,
    /// such cells get that level, unless the guess is far from it.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static NoiseMap FillCovered(NoiseMap map, CellSurvey survey)
    {
        var covered = new bool[map.Weights.Length];
        (ProfileMean seen, double logs, double squares) = (default, 0, 0);
        for (int cell = 0; cell < covered.Length; cell++)
        {
            float fine = Excess(map, survey, cell).Fine;
            covered[cell] = fine > Covered;
            if (fine < 2 * Bare)
            {
                float octave = MathF.Log2(map.Sigmas.Values[cell]);
                seen.Add(map[cell], map.Weights[cell]);
                (logs, squares) = (logs + (map.Weights[cell] * octave), squares + (map.Weights[cell] * octave * octave));
            }
        }

        double scatter = (squares / seen.Weight) - Math.Pow(logs / seen.Weight, 2);
        if (seen.Weight < 2 * Prior || !covered.Contains(true) || scatter > MostScatter * MostScatter || !IsWhite(seen.Result))
        {
            return map;
        }

        (NoiseProfile level, double least) = (seen.Result, seen.Result.Sigma / 2);
        return map.Select([MethodImpl(Jit.Hot)] (own, cell) => covered[cell] && own.Sigma > least ? level : own);
    }

    /// <summary>If one level explains every cell to within its doubt, a map of that level; otherwise the map itself.</summary>
    /// <param name="doubts">For each cell, log₂ of the octaves that it may be off by.</param>
    [MethodImpl(Jit.Hot)]
    public static NoiseMap EvenOut(NoiseMap map, float[] doubts)
    {
        ProfileMean mean = default;
        float[] errors = Array.ConvertAll(doubts, float.Exp2);
        for (int cell = 0; cell < errors.Length; cell++)
        {
            mean.Add(map[cell], map.Weights[cell] / Math.Pow(errors[cell], 4));
        }

        (NoiseProfile level, double squares, int farOff) = (mean.Result, 0, 0);
        double sigma = level.Sigma;
        for (int cell = 0; cell < errors.Length; cell++)
        {
            double octaves = Math.Min(2, Math.Abs(Math.Log2(map.Sigmas.Values[cell] / sigma)));
            squares += octaves * octaves * map.Weights[cell] / Math.Pow(errors[cell], 4);
            farOff += octaves > FarOff * errors[cell] ? 1 : 0;
        }

        if (!(Math.Sqrt(squares / mean.Weight) < MostScatter && farOff <= MostFarOff * errors.Length))
        {
            return map;
        }

        // A part that has no noise at all keeps none.
        level = level with { Luma = NoiseSpectrum.White(level.Luma.Sigma), Chroma = NoiseSpectrum.White(level.Chroma.Sigma) };
        return map.Select([MethodImpl(Jit.Hot)] (own, _) => own.IsNegligible ? own : level);
    }

    /// <summary>How many times the variance of its noise a cell holds, in its finest rings and in the middle ones.</summary>
    [MethodImpl(Jit.Inline)]
    private static (float Fine, float Middle) Excess(NoiseMap map, CellSurvey survey, int cell)
    {
        Vector256<float> ratios = survey.ProfileAt(cell, map.IsColor).Pooled.Knots / map[cell].Pooled.Knots;
        ratios *= ratios;
        return ((ratios[0] + ratios[1]) / 2, (ratios[2] + ratios[3] + ratios[4] + ratios[5]) / 4);
    }

    private static bool IsFlat(NoiseSpectrum spectrum) => Vector256.LessThanOrEqualAll(
        Vector256.Abs(spectrum.Knots - Vector256.Create((float)spectrum.Sigma)) * Vector256.Create(1f, 1, 1, 1, 1, 1, 0, 0),
        Vector256.Create(0.2f * (float)spectrum.Sigma));
}
