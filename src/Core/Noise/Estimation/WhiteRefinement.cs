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

    /// <summary>Noise is even if its sure cells scatter by less than this many octaves, and few others are far off.</summary>
    private const double MostScatter = 0.09, FarOff = 2.5, MostFarOff = 0.03;

    /// <summary>
    /// Whether no ring but the coarsest two, which are the least sure, is a fifth away from a pixel's deviation.
    /// </summary>
    public static bool IsWhite(NoiseProfile noise) => IsFlat(noise.Luma) && (!noise.IsColor || IsFlat(noise.Chroma));

    /// <summary>Scales a map so that it agrees with the finest rings of the cells that hold nothing but noise.</summary>
    [MethodImpl(Jit.Hot)]
    public static NoiseMap Calibrate(NoiseMap map, CellSurvey survey)
    {
        (double sum, double count, double typical) = (Prior, Prior, map.Typical.Sigma);
        for (int cell = 0; cell < map.Weights.Length; cell++)
        {
            Vector256<float> ratios = survey.ProfileAt(cell, map.IsColor).Pooled.Knots / map[cell].Pooled.Knots;
            ratios *= ratios;

            // A cell with no noise has no ratio, and fails both tests. The second keeps out fine texture and hot pixels.
            float fine = (ratios[0] + ratios[1]) / 2;
            if ((ratios[2] + ratios[3] + ratios[4] + ratios[5]) / 4 < Bare && fine < 2 * Bare)
            {
                // A quiet sky is bare too, but says nothing of the error where the noise is.
                double weight = map.Weights[cell] * Math.Min(1, Math.Pow(map.Sigmas.Values[cell] / typical, 2));
                (sum, count) = (sum + (weight * fine), count + weight);
            }
        }

        return map.Times(Math.Clamp(Math.Sqrt(sum / count), 1 / MostCorrection, MostCorrection));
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

    private static bool IsFlat(NoiseSpectrum spectrum) => Vector256.LessThanOrEqualAll(
        Vector256.Abs(spectrum.Knots - Vector256.Create((float)spectrum.Sigma)) * Vector256.Create(1f, 1, 1, 1, 1, 1, 0, 0),
        Vector256.Create(0.2f * (float)spectrum.Sigma));
}
