namespace EdgeSmoothing.Noise;

/// <summary>Decides what kind of noise an image has, from the networks' beliefs and from the samples.</summary>
/// <param name="decisions">The second network's <see cref="Vote"/> for every cell.</param>
/// <param name="shown">The noise that the samples show.</param>
internal sealed class DistributionRecognizer(Raster image, CellSurvey survey, CellTable decisions, NoiseMap shown)
{
    /// <summary>How much of a belief is enough: by itself, and beside plain evidence from the samples.</summary>
    private const double Convinced = 0.5, Inclined = 0.15;

    /// <summary>The beliefs between which noise comes to count as a camera's. Little is lost by believing it too soon.</summary>
    private const double NoCamera = 0.2, SureCamera = 0.6;

    /// <summary>With this mean root of the share of samples at black, they are a pile and not the tail of the noise.</summary>
    private const double PileAtBlack = 0.02;

    /// <summary>Even Rician noise shows at most 1.53 times as much in tissue as in air.</summary>
    private const double RicianRise = 1.6;

    public NoiseModel Recognize(NoiseDistribution distribution, Work work)
    {
        if (shown.IsNegligible)
        {
            return new(shown);
        }

        bool chooses = distribution == NoiseDistribution.Auto;
        var model = new NoiseModel(shown) { Shown = shown.Sigmas };
        if (distribution == NoiseDistribution.Rician || (chooses && LooksRician()))
        {
            return model with { Map = RicianLevel.Underlying(image, shown, work), Distribution = NoiseDistribution.Rician };
        }

        double camera = Statistics.Ramp(Belief(Vote.Camera), NoCamera, SureCamera);
        if (distribution != NoiseDistribution.Gaussian && FitPhotons(isTold: !chooses, camera) is { } photons)
        {
            return model with { Distribution = NoiseDistribution.Poisson, Photons = photons };
        }

        NoiseMap unclipped = shown.Select([MethodImpl(Jit.Hot)] (noise, cell) =>
            noise * Clipping.Gain(survey.ClippedShare(cell, image.Channels) * (1 - camera)));
        NoiseMap map =
            WhiteRefinement.IsWhite(shown.Mean) ? WhiteRefinement.EvenOut(unclipped, decisions.Column(Vote.Doubt)) : unclipped;

        // Evening out moves what the samples are taken to show by as much as it moves the map.
        var sigmas = new float[map.Weights.Length];
        for (int cell = 0; cell < sigmas.Length; cell++)
        {
            float before = unclipped.Sigmas.Values[cell];
            sigmas[cell] = before > 0 ? shown.Sigmas.Values[cell] * map.Sigmas.Values[cell] / before : 0;
        }

        return new(map) { Shown = new(map.Cells, sigmas), Camera = camera, HasCast = chooses && camera > 0 && map.IsColor };
    }

    /// <summary>The line of photon noise, if that is what the image has.</summary>
    private PhotonNoise? FitPhotons(bool isTold, double camera)
    {
        bool countsZeros = survey.Readings.Column(CellReading.AtBlack).Average() > PileAtBlack;
        ToneBin[] tones = ToneBin.Of(shown, survey.Brightness);
        (PhotonNoise? photons, bool followsLine) = PhotonFit.Of(tones, survey.Darkest, countsZeros, image.Range.Zero);
        if (isTold || (followsLine && camera == 0))
        {
            return photons;
        }

        // Dim counts are easily taken for Rician noise, which has been ruled out by now.
        bool rises = tones[^1].Noise.Sigma > RicianRise * tones[0].Noise.Sigma;
        double belief = Belief(Vote.Photons) + (rises ? Belief(Vote.Rician) : 0);
        bool counts = camera == 0 && countsZeros && PhotonFit.StepsLikeCounts(image, survey.Low, tones[0].Noise.Sigma);
        return belief > (counts ? Inclined : Convinced) ? photons : null;
    }

    /// <summary>
    /// A few photons to a pixel look much like air, and a wrong correction would darken them. So beside the air there must be
    /// the networks' word, or bright tissue whose variance falls far behind its brightness.
    /// </summary>
    private bool LooksRician()
    {
        if (image.Channels != 1 || survey.Low < 0 || Belief(Vote.Rician) < Inclined / 3)
        {
            return false;
        }

        ToneBin[] tones = ToneBin.Of(shown, survey.Brightness);
        double brighter = (tones[^1].Brightness - image.Range.Zero) / (tones[0].Brightness - image.Range.Zero);
        bool levelsOff = brighter > 3 && Math.Pow(tones[^1].Noise.Sigma / tones[0].Noise.Sigma, 2) < 0.6 * brighter;
        return (levelsOff || Belief(Vote.Rician) > Math.Max(Inclined, Belief(Vote.Photons)))
            && new AirSurvey(image, shown).FoundAir(survey.Low / image.Range.Level);
    }

    /// <summary>The mean of one of the decisions over the cells, each counted by its noise.</summary>
    private double Belief(int place)
    {
        var weights = new float[shown.Weights.Length];
        Rows.Multiply(weights, shown.Weights, shown.Sigmas.Values);
        return Rows.Dot(weights, decisions.Column(place)) / Rows.Dot(shown.Weights, shown.Sigmas.Values);
    }
}
