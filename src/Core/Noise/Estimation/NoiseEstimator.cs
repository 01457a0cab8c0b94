namespace EdgeSmoothing.Noise;

/// <summary>
/// Measures noise from the image alone. Every cell is read, the <see cref="NoiseNetworks"/> say how much of each reading is
/// noise, and the distribution is then recognised from the whole. docs/noise.md gives the reasoning.
/// </summary>
internal static class NoiseEstimator
{
    /// <summary>In a cell that is mostly flat, noise under this share of the contrast is the networks' own error.</summary>
    private const float Faint = 0.004f;

    /// <summary>The share of clipped samples above which <see cref="KeepWhite"/> applies, and the rise that it allows.</summary>
    private const float MostlyClipped = 0.6f, MostRise = 1.15f;

    public static NoiseModel Measure(Raster image, NoiseDistribution distribution, Work work) =>
        Measure(image, CellSurvey.Take(image, work.Part(0.4)), distribution, work.Part(0.6));

    /// <summary>The same, from a survey that is already taken.</summary>
    public static NoiseModel Measure(Raster image, CellSurvey? survey, NoiseDistribution distribution, Work work)
    {
        if (survey is null)
        {
            return Given(image, Statistics.Pool(ResidualNoise.FromSecondDifferences(image, work)), distribution, work.Part(0));
        }

        CellTable decisions = NoiseNetworks.Shipped.Decide(survey, work);
        NoiseMap shown = WhiteRefinement.FillCovered(Decode(image, survey, decisions, work.Part(0)), survey);
        if (!shown.IsNegligible && WhiteRefinement.IsWhite(shown.Mean))
        {
            shown = WhiteRefinement.Calibrate(shown, survey);
        }

        return new DistributionRecognizer(image, survey, decisions, shown).Recognize(distribution, work.Part(0));
    }

    /// <summary>
    /// White noise of a known deviation. For photon noise, that is the deviation at the image's mean brightness.
    /// </summary>
    public static NoiseModel Given(Raster image, double sigma, NoiseDistribution distribution, Work work)
    {
        var white = NoiseProfile.White(sigma, image.Channels);
        if (distribution != NoiseDistribution.Poisson || white.IsNegligible)
        {
            return new(NoiseMap.Even(white))
            {
                Distribution = distribution == NoiseDistribution.Rician ? distribution : NoiseDistribution.Gaussian,
            };
        }

        CellSurface brightness = CellMeans.Brightness(image, work);
        double offset = Math.Min(image.Range.Zero, brightness.Values.Min());
        double mean = Math.Max(brightness.Values.Average() - offset, 1e-3 * sigma), gain = sigma * sigma / mean;
        NoiseMap map = NoiseMap.Build(
            brightness.Cells, brightness.Select(_ => 1).Values,
            cell => white * Math.Sqrt((brightness.Values[cell] - offset) / mean));
        return new(map) { Distribution = distribution, Photons = PhotonNoise.At(gain, offset, offset + mean) };
    }

    /// <summary>
    /// Where most samples are clipped, the few that are left look like grain when they are print. Only the finest rings are
    /// believed there, and no other may be much stronger.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static void KeepWhite(Span<float> knots, bool color)
    {
        for (int start = 0; start < (color ? knots.Length : NoiseSpectrum.Length); start += NoiseSpectrum.Length)
        {
            float limit = MostRise * (knots[start] + knots[start + 1]) / 2;
            foreach (ref float knot in knots.Slice(start, NoiseSpectrum.Length))
            {
                knot = Math.Min(knot, limit);
            }
        }
    }

    private static NoiseMap Decode(Raster image, CellSurvey survey, CellTable decisions, Work work)
    {
        var profiles = new CellTable(decisions.Cells, NoiseProfile.Length);
        (bool color, bool isPrint) = (image.Channels == 3, Print.IsClean(image, survey));
        Scheduler.ForEachRow(work, profiles.Cells, [MethodImpl(Jit.Hot)] (y, z) =>
        {
            for (int x = 0, cell = ((z * profiles.Cells.Y) + y) * profiles.Cells.X; x < profiles.Cells.X; x++, cell++)
            {
                Span<float> knots = profiles[x, y, z];
                survey.Decode(color ? knots : knots[..NoiseSpectrum.Length], decisions[x, y, z]);
                if (isPrint || (survey.IsFlat(cell) && NoiseProfile.Read(knots, color).Sigma < Faint * survey.Contrast))
                {
                    knots.Clear();
                }
                else if (survey.ClippedShare(cell, image.Channels) > MostlyClipped)
                {
                    KeepWhite(knots, color);
                }
            }
        });
        return new(profiles, survey.Weights, color);
    }
}
