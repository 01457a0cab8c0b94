using System.Runtime.Intrinsics;

namespace EdgeSmoothing.Noise;

/// <summary>
/// An image's noise in full: its map, and what it does to the mean. A filter works on what <see cref="Stabilize"/> gives, and
/// hands its result to <see cref="Restore"/>.
/// </summary>
/// <param name="Map">Of Rician noise, the deviation of the complex signal; of clipped noise, that before clipping.</param>
internal sealed record NoiseModel(NoiseMap Map)
{
    /// <summary>
    /// A camera's noise is filtered as if it were this much stronger. Clipping, the mosaic and JPEG give it heavier tails than
    /// a Gaussian has, and a camera's picture holds little fine detail to lose.
    /// </summary>
    private const double CameraMargin = 1.3;

    /// <summary>
    /// JPEG leaves a camera's finest noise in rare bursts, so those rings count as at least this share of the middle one.
    /// </summary>
    private const float CameraFloor = 0.4f;

    /// <summary>Never <see cref="NoiseDistribution.Auto"/>.</summary>
    public NoiseDistribution Distribution { get; init; } = NoiseDistribution.Gaussian;

    /// <summary>Set if the distribution is Poisson's.</summary>
    public PhotonNoise? Photons { get; init; }

    /// <summary>
    /// From 0 to 1, how surely the noise came through a camera's development. A camera clips before its tone curve, which
    /// leaves a <see cref="ColorCast"/> in place of the bias of <see cref="Clipping"/>.
    /// </summary>
    public double Camera { get; init; }

    /// <summary>
    /// Whether a camera's colour cast is to be undone. It never is in grey, which may hold measured intensities.
    /// </summary>
    public bool HasCast { get; init; }

    /// <summary>The deviation that the samples show, if it was measured in this very image.</summary>
    public CellSurface? Shown { get; init; }

    /// <summary>
    /// The image in a form where its noise does not follow the brightness from pixel to pixel, and its map there.
    /// </summary>
    public (Raster Image, NoiseMap Map) Stabilize(Raster image, Work work) =>
        Photons is { } photons ? photons.Stabilize(image, Map, work) : (image, Map);

    /// <summary>What a filter should work against, from this model's map or its stabilised form.</summary>
    public NoiseMap ToFilter(NoiseMap map, double strength)
    {
        (double factor, float floor) = (strength * Math.Pow(CameraMargin, Camera), CameraFloor * (float)Camera);
        return Camera == 0 ? map.Times(factor) : map.Select([MethodImpl(Jit.Hot)] (noise, _) =>
            (noise with { Luma = new(Vector256.Max(noise.Luma.Knots, Vector256.Create(floor * noise.Luma.Knots[4]))) }) * factor);
    }

    /// <summary>For each channel. The zeros of photon and Rician noise are real, and no sign of clipping.</summary>
    public Clipping[] FindClipping(Raster image, Work work)
    {
        var found = new Clipping[image.Channels];
        Scheduler.For(work, found.Length, _ => channel => found[channel] = Clipping.Find(image, channel, Map.Mean.Sigma));
        return Distribution == NoiseDistribution.Gaussian
            ? found
            : [.. found.Select(limits => limits with { Low = float.NegativeInfinity })];
    }

    /// <summary>Turns the filtered image, which the caller still owns, from the stabilised form into the result.</summary>
    /// <param name="strength">Below 1 some noise is left, and the corrections that assume none is are scaled down.</param>
    /// <param name="hot">Samples that were mended, whose light is not given back.</param>
    public Raster Restore(Raster input, Raster filtered, double strength, HotPixels? hot, Work work)
    {
        float smoothed = (float)Math.Min(1, strength);
        Photons?.Restore(input, filtered, smoothed, hot, work.Part(0));
        if (Shown is not null)
        {
            // Half the margin, since the estimate of a camera's noise is the least sure.
            RemovalLimit.Apply(input, filtered, Shown, strength * Math.Pow(CameraMargin, Camera / 2), hot, work.Part(0));
        }

        if (Distribution == NoiseDistribution.Rician)
        {
            RicianNoise.RemoveBias(filtered, Map.Sigmas, smoothed, work.Part(0));
        }

        Clipping.Undo(filtered, FindClipping(input, work.Part(0)), Map.Sigmas, smoothed * (1 - Camera), work);
        if (HasCast)
        {
            ColorCast.Undo(input, filtered, smoothed * (float)Camera, hot, work.Part(0));
        }

        return filtered;
    }

    /// <summary>A sentence for the verbose stream.</summary>
    public override string ToString()
    {
        string kind = Photons is { } photons ? FormattableString.Invariant($"photon noise at {photons.Gain:G3} levels a photon")
            : Distribution == NoiseDistribution.Rician ? "Rician"
            : Camera > 0.5 ? "from a camera"
            : Map.Mean.Correlation < 0.5 ? "white" : "grainy";
        (double low, double high) = Map.Spread();
        return Map.IsNegligible ? "No noise was found." : FormattableString.Invariant(
            $"Noise is {Map.Mean.Sigma:G3} levels, {kind}, and runs from {low:G3} to {high:G3} across the frame.");
    }
}
