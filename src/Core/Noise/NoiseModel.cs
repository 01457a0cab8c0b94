namespace EdgeSmoothing.Noise;

/// <summary>
/// An image's noise in full, and the image in a form where that noise is the same at every brightness. A filter works
/// on <see cref="Even"/> against <see cref="Profile"/>, and hands its result to <see cref="Restore"/>.
/// </summary>
/// <param name="Even">The image itself, unless it has photon noise.</param>
/// <param name="ChannelSigmas">The deviation in each of the image's own channels.</param>
internal sealed record NoiseModel(Raster Even, NoiseProfile Profile, double[] ChannelSigmas)
{
    public PhotonNoise? Photons { get; private init; }

    /// <summary>The blocks of the original image; null if the noise was given or the image is too small for them.</summary>
    public BlockSurvey? Survey { get; private init; }

    public static NoiseModel White(Raster image, double sigma) =>
        new(image, NoiseProfile.White(sigma, image.Channels), [.. Enumerable.Repeat(sigma, image.Channels)]);

    public static NoiseModel Measure(Raster image, Work work)
    {
        BlockSurvey? survey = BlockSurvey.Take(image, work);
        PhotonNoise? photons = survey is null ? null : PhotonNoise.Fit(survey);
        if (photons is not null)
        {
            work.Note($"Noise grows with brightness as photon noise does, at {photons.Gain:G3} levels a photon.");
        }

        // Measuring the stabilised image afresh makes up for an error in the fitted gain.
        Raster even = photons?.Stabilize(image, work.Part(0)) ?? image;
        (NoiseProfile profile, double[] sigmas) = NoiseEstimator.MeasureChannels(
            even, photons is null ? survey : BlockSurvey.Take(even, work.Part(0)), whiteOnly: false, work);
        return new(even, profile, sigmas) { Photons = photons, Survey = survey };
    }

    /// <summary>For each channel. The zeros of photon noise are real counts, and not a sign of clipping.</summary>
    public Clipping[] FindClipping(Work work)
    {
        (var found, double sigma) = (new Clipping[Even.Channels], Profile.Sigma);
        Scheduler.For(work, found.Length, _ => channel => found[channel] = Clipping.Find(Even, channel, sigma));
        return Photons is null ? found : [.. found.Select(limits => limits with { Low = float.NegativeInfinity })];
    }

    /// <summary>The samples that are too far from their neighbours for this noise.</summary>
    public HotPixels FindHotPixels(Work work) => HotPixels.Find(Even, Profile.IsNegligible ? 0 : ChannelSigmas.Max(), work);

    /// <summary>Turns the filtered <see cref="Even"/>, which the caller still owns, into the filtered image.</summary>
    /// <param name="strength">Below 1 some noise is left, and the corrections that assume none is are scaled down.</param>
    public Raster Restore(Raster filtered, double strength, Work work)
    {
        // A camera clips before it smears its noise, and its tone curve has quietened both ends by then.
        double smoothed = Math.Min(1, strength);
        Clipping.Undo(filtered, FindClipping(work.Part(0)), Profile.Sigma * smoothed * (1 - Profile.Correlation), work);
        Photons?.Restore(filtered, smoothed, work);
        return filtered;
    }
}
