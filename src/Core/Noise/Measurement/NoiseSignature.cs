namespace EdgeSmoothing.Noise;

/// <summary>
/// What one picture's noise says of its camera: the spectrum at each brightness, and how it rises across the frame. The map
/// itself follows the picture's content, and would not fit another.
/// </summary>
internal sealed class NoiseSignature
{
    private const int Rounds = 3;

    private readonly Extent _size;
    private readonly IntensityRange _range;
    private readonly NoiseDistribution _distribution;
    private readonly PhotonNoise? _photons;
    private readonly bool _hasCast;
    private readonly double _camera;
    private readonly ToneBin[] _tones;
    private readonly FrameTrend? _trend;

    /// <param name="brightness">Of each cell of the map, in levels.</param>
    public NoiseSignature(Raster image, NoiseModel model, float[] brightness)
    {
        (_size, _range, NoiseMap map) = (image.Size, image.Range, model.Map);
        (_distribution, _photons, _camera, _hasCast) = (model.Distribution, model.Photons, model.Camera, model.HasCast);
        int[] bins = ToneBin.Sort(map, brightness);
        _tones = ToneBin.Of(map, brightness, bins);
        if (brightness.Length == 1 || map.IsNegligible)
        {
            return;
        }

        // Brightness and place go together in any one picture, so each is fitted in turn to what the other leaves.
        _trend = new(map.Cells);
        for (int round = 0; round < Rounds; round++)
        {
            _trend.Improve(map.Weights, RatiosToTones(map.Sigmas.Values, brightness));
            _tones = ToneBin.Of(map, brightness, bins, _trend.Factors());
        }
    }

    /// <summary>The noise that another picture from the same camera has.</summary>
    public NoiseModel Apply(Raster image, NoiseDistribution distribution, Work work)
    {
        if (_tones[0].Noise.IsColor != (image.Channels == 3))
        {
            throw new ImageException(
                ImageError.ImageMismatch,
                image.Channels == 3
                    ? "it is in colour, and -Noise was measured in grey"
                    : "it is grey, and -Noise was measured in colour");
        }

        // A range that is the span of the samples differs from picture to picture, and then it is the samples that compare.
        bool nominal = _range.IsNominal && image.Range.IsNominal;
        double factor = nominal ? 1 : _range.Level / image.Range.Level;
        double shift = nominal ? 0 : (_range.Low - image.Range.Low) / image.Range.Level;
        CellSurface brightness = CellMeans.Brightness(image, work);
        float[]? trend = image.Size == _size ? _trend?.Factors() : null;
        NoiseMap map = NoiseMap.Build(brightness.Cells, brightness.Select(_ => 1).Values,
            cell => At((brightness.Values[cell] - shift) / factor) * (factor * (trend?[cell] ?? 1)));
        if (map.IsNegligible)
        {
            return new(map);
        }

        var model = new NoiseModel(map) { Distribution = distribution == NoiseDistribution.Auto ? _distribution : distribution };
        return model.Distribution switch
        {
            NoiseDistribution.Poisson when _photons is { } known => model with
            {
                Photons = PhotonNoise.At(known.Gain * factor, (known.Offset * factor) + shift, brightness.Values.Average()),
            },
            NoiseDistribution.Poisson => model with
            {
                Photons = PhotonFit.Of(
                    ToneBin.Of(map, brightness.Values), brightness.Values.Min(), countsZeros: false, image.Range.Zero).Photons,
            },
            NoiseDistribution.Rician when _distribution != NoiseDistribution.Rician =>
                model with { Map = RicianLevel.Underlying(image, map, work) },
            NoiseDistribution.Gaussian =>
                model with { Camera = _camera, HasCast = _hasCast && distribution == NoiseDistribution.Auto },
            _ => model,
        };
    }

    /// <summary>Each cell's deviation, as a multiple of what its brightness alone would give.</summary>
    [MethodImpl(Jit.Hot)]
    private float[] RatiosToTones(float[] sigmas, float[] brightness)
    {
        double[] variances = [.. _tones.Select(tone => tone.Noise.Sigma * tone.Noise.Sigma)];
        var ratios = new float[sigmas.Length];
        for (int cell = 0; cell < ratios.Length; cell++)
        {
            (int darker, int brighter, double up, double gain) = Place(brightness[cell]);
            double sigma = gain * Math.Sqrt(double.Lerp(variances[darker], variances[brighter], up));
            ratios[cell] = sigma > NoiseProfile.Negligible ? (float)(sigmas[cell] / sigma) : 1;
        }

        return ratios;
    }

    [MethodImpl(Jit.Hot)]
    private NoiseProfile At(double brightness)
    {
        (int darker, int brighter, double up, double gain) = Place(brightness);
        ProfileMean mean = default;
        mean.Add(_tones[darker].Noise, 1 - up);
        mean.Add(_tones[brighter].Noise, up);
        return mean.Result * gain;
    }

    /// <summary>
    /// Noise lies between that of the tones that were seen. Beyond them it is as at the nearest, times a gain that follows the
    /// line of photon noise.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private (int Darker, int Brighter, double Up, double Gain) Place(double brightness)
    {
        int next = 0;
        while (next < _tones.Length && _tones[next].Brightness < brightness)
        {
            next++;
        }

        if (next > 0 && next < _tones.Length)
        {
            double low = _tones[next - 1].Brightness;
            return (next - 1, next, (brightness - low) / (_tones[next].Brightness - low), 1);
        }

        int nearest = Math.Max(0, next - 1);
        double gain = _photons is { } line ? line.SigmaAt(brightness) / line.SigmaAt(_tones[nearest].Brightness) : 1;
        return (nearest, nearest, 0, gain);
    }
}
