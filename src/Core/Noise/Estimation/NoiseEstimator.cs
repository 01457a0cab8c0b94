namespace EdgeSmoothing.Noise;

/// <summary>
/// Measures noise from the image alone. Every cell is read, the <see cref="NoiseNetworks"/> say how much of each reading is
/// noise, and the distribution is then recognised from the whole. docs/noise.md gives the reasoning.
/// </summary>
internal sealed class NoiseEstimator
{
    /// <summary>In a cell that is mostly flat, noise under this share of the contrast is the networks' own error.</summary>
    private const float Faint = 0.004f;

    /// <summary>How much of a belief is enough: by itself, and beside plain evidence from the samples.</summary>
    private const double Convinced = 0.5, Inclined = 0.15;

    /// <summary>The beliefs between which noise comes to count as a camera's. Little is lost by believing it too soon.</summary>
    private const double NoCamera = 0.2, SureCamera = 0.6;

    /// <summary>With this mean root of the share of samples at black, they are a pile and not the tail of the noise.</summary>
    private const double PileAtBlack = 0.02;

    /// <summary>The share of clipped samples above which <see cref="KeepWhite"/> applies, and the rise that it allows.</summary>
    private const float MostlyClipped = 0.6f, MostRise = 1.15f;

    /// <summary>Even Rician noise shows at most 1.53 times as much in tissue as in air.</summary>
    private const double RicianRise = 1.6;

    private readonly Raster _image;
    private readonly CellSurvey _survey;
    private readonly CellTable _decisions;
    private readonly bool _isWhite;

    /// <summary>The noise that the samples show.</summary>
    private readonly NoiseMap _shown;

    private NoiseEstimator(Raster image, CellSurvey survey, Work work)
    {
        (_image, _survey) = (image, survey);
        _decisions = NoiseNetworks.Shipped.Decide(survey, work);
        NoiseMap decoded = Decode(work.Part(0));
        _isWhite = !decoded.IsNegligible && WhiteRefinement.IsWhite(decoded.Mean);
        _shown = _isWhite ? WhiteRefinement.Calibrate(decoded, survey) : decoded;
    }

    public static NoiseModel Measure(Raster image, NoiseDistribution distribution, Work work) =>
        Measure(image, CellSurvey.Take(image, work.Part(0.4)), distribution, work.Part(0.6));

    /// <summary>The same, from a survey that is already taken.</summary>
    public static NoiseModel Measure(Raster image, CellSurvey? survey, NoiseDistribution distribution, Work work)
    {
        if (survey is not null)
        {
            return new NoiseEstimator(image, survey, work).Recognize(distribution, work.Part(0));
        }

        return Given(image, Statistics.Pool(ResidualNoise.FromSecondDifferences(image, work)), distribution, work.Part(0));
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

    private NoiseMap Decode(Work work)
    {
        var profiles = new CellTable(_decisions.Cells, NoiseProfile.Length);
        (bool color, bool isPrint) = (_image.Channels == 3, Print.IsClean(_image, _survey));
        Scheduler.ForEachRow(work, profiles.Cells, [MethodImpl(Jit.Hot)] (y, z) =>
        {
            for (int x = 0, cell = ((z * profiles.Cells.Y) + y) * profiles.Cells.X; x < profiles.Cells.X; x++, cell++)
            {
                Span<float> knots = profiles[x, y, z];
                _survey.Decode(color ? knots : knots[..NoiseSpectrum.Length], _decisions[x, y, z]);
                if (isPrint || (_survey.IsFlat(cell) && NoiseProfile.Read(knots, color).Sigma < Faint * _survey.Contrast))
                {
                    knots.Clear();
                }
                else if (_survey.ClippedShare(cell, _image.Channels) > MostlyClipped)
                {
                    KeepWhite(knots, color);
                }
            }
        });
        return new(profiles, _survey.Weights, color);
    }

    private NoiseModel Recognize(NoiseDistribution distribution, Work work)
    {
        if (_shown.IsNegligible)
        {
            return new(_shown);
        }

        bool chooses = distribution == NoiseDistribution.Auto;
        var model = new NoiseModel(_shown) { Shown = _shown.Sigmas };
        if (distribution == NoiseDistribution.Rician || (chooses && LooksRician()))
        {
            return model with { Map = RicianLevel.Underlying(_image, _shown, work), Distribution = NoiseDistribution.Rician };
        }

        double camera = Statistics.Ramp(Belief(Vote.Camera), NoCamera, SureCamera);
        if (distribution != NoiseDistribution.Gaussian && FitPhotons(isTold: !chooses, camera) is { } photons)
        {
            return model with { Distribution = NoiseDistribution.Poisson, Photons = photons };
        }

        NoiseMap unclipped = _shown.Select([MethodImpl(Jit.Hot)] (noise, cell) =>
            noise * Clipping.Gain(_survey.ClippedShare(cell, _image.Channels) * (1 - camera)));
        NoiseMap map = _isWhite ? WhiteRefinement.EvenOut(unclipped, _decisions.Column(Vote.Doubt)) : unclipped;

        // Evening out moves what the samples are taken to show by as much as it moves the map.
        var shown = new float[map.Weights.Length];
        for (int cell = 0; cell < shown.Length; cell++)
        {
            float before = unclipped.Sigmas.Values[cell];
            shown[cell] = before > 0 ? _shown.Sigmas.Values[cell] * map.Sigmas.Values[cell] / before : 0;
        }

        return new(map) { Shown = new(map.Cells, shown), Camera = camera, HasCast = chooses && camera > 0 && map.IsColor };
    }

    /// <summary>The line of photon noise, if that is what the image has.</summary>
    private PhotonNoise? FitPhotons(bool isTold, double camera)
    {
        bool countsZeros = _survey.Readings.Column(CellReading.AtBlack).Average() > PileAtBlack;
        ToneBin[] tones = ToneBin.Of(_shown, _survey.Brightness);
        (PhotonNoise? photons, bool followsLine) = PhotonFit.Of(tones, _survey.Darkest, countsZeros, _image.Range.Zero);
        if (isTold || (followsLine && camera == 0))
        {
            return photons;
        }

        // Dim counts are easily taken for Rician noise, which has been ruled out by now.
        bool rises = tones[^1].Noise.Sigma > RicianRise * tones[0].Noise.Sigma;
        double belief = Belief(Vote.Photons) + (rises ? Belief(Vote.Rician) : 0);
        bool counts = camera == 0 && countsZeros && PhotonFit.StepsLikeCounts(_image, _survey.Low, tones[0].Noise.Sigma);
        return belief > (counts ? Inclined : Convinced) ? photons : null;
    }

    /// <summary>
    /// A few photons to a pixel look much like air, and a wrong correction would darken them. So beside the air there must be
    /// the networks' word, or bright tissue whose variance falls far behind its brightness.
    /// </summary>
    private bool LooksRician()
    {
        if (_image.Channels != 1 || _survey.Low < 0 || Belief(Vote.Rician) < Inclined / 3)
        {
            return false;
        }

        ToneBin[] tones = ToneBin.Of(_shown, _survey.Brightness);
        double brighter = (tones[^1].Brightness - _image.Range.Zero) / (tones[0].Brightness - _image.Range.Zero);
        bool levelsOff = brighter > 3 && Math.Pow(tones[^1].Noise.Sigma / tones[0].Noise.Sigma, 2) < 0.6 * brighter;
        return (levelsOff || Belief(Vote.Rician) > Math.Max(Inclined, Belief(Vote.Photons)))
            && new AirSurvey(_image, _shown).FoundAir(_survey.Low / _image.Range.Level);
    }

    /// <summary>The mean of one of the decisions over the cells, each counted by its noise.</summary>
    private double Belief(int place)
    {
        var weights = new float[_shown.Weights.Length];
        Rows.Multiply(weights, _shown.Weights, _shown.Sigmas.Values);
        return Rows.Dot(weights, _decisions.Column(place)) / Rows.Dot(_shown.Weights, _shown.Sigmas.Values);
    }
}
