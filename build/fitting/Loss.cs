namespace EdgeSmoothing.Fitting;

/// <summary>What a wrong <see cref="Vote"/> costs.</summary>
internal static class Loss
{
    /// <summary>
    /// A spectrum's error d costs √(d² + Knee²). That asks for the median, so where noise and texture look alike the likelier
    /// answer wins, and not a blend of the two.
    /// </summary>
    private const float Knee = 0.2f;

    private const float KindWeight = 1, DoubtWeight = 1;

    /// <summary>The coarsest knots hold few coefficients, and are the hardest to tell from the picture.</summary>
    private static readonly float[] KnotWeights =
        [1, 1, 1, 1, 1, 0.8f, 0.5f, 0.3f, 0.5f, 0.5f, 0.6f, 0.8f, 0.8f, 0.8f, 0.6f, 0.3f];

    /// <summary>Replaces an output by the gradient of its cost, and returns the mean error of its spectra.</summary>
    /// <param name="wanted">As <see cref="Lessons"/> hold it.</param>
    public static float Differentiate(Span<float> output, ReadOnlySpan<float> wanted, bool isColor)
    {
        float error = 0, total = 0;
        for (int i = 0; i < Vote.Spectra; i++)
        {
            // Where there is no noise, any answer below none is right.
            float d = output[i] - wanted[i], weight = isColor || i < Vote.Spectra / 2 ? KnotWeights[i] : 0;
            d = wanted[i] + wanted[Vote.Length + i] < CellSurvey.Nothing + 1e-3f ? Math.Max(0, d + 0.05f) : d;
            (error, total) = (error + (weight * Math.Abs(d)), total + weight);

            // A grey picture has no chroma to learn, but its votes for it must stay near their guess.
            output[i] = weight > 0 ? weight * d / MathF.Sqrt((d * d) + (Knee * Knee)) : 0.02f * output[i];
        }

        for (int i = Vote.Camera; i < Vote.Doubt; i++)
        {
            output[i] = KindWeight * (output[i] - wanted[i]);
        }

        // The likelihood of the error under a Laplace distribution whose scale is 2^doubt.
        error /= total;
        output[Vote.Doubt] = DoubtWeight * (1 - Math.Min(8, (error + 0.03f) * float.Exp2(-output[Vote.Doubt])));
        output[(Vote.Doubt + 1)..].Clear();
        return error;
    }
}
