namespace EdgeSmoothing.Noise;

/// <summary>
/// White noise from the median difference between neighbours. It needs no whole blocks, so it serves images that are
/// too narrow or too full of holes for <see cref="NoiseEstimator"/>, but it counts fine detail as noise.
/// </summary>
internal static class NeighbourNoise
{
    private const int MostSamples = 1 << 18;

    /// <summary>Fewer differences than this cannot tell noise from the picture.</summary>
    private const int FewestSamples = 16;

    public static (NoiseProfile Profile, double[] ChannelSigmas) Measure(Raster image)
    {
        double[] sigmas = [.. Enumerable.Range(0, image.Channels).Select(channel => Sigma(image, channel))];
        return (NoiseProfile.White(Statistics.Pool(sigmas), image.Channels), sigmas);
    }

    /// <summary>Second differences along the longer axis: a ramp has none, and noise has √6 times its deviation.</summary>
    [MethodImpl(Jit.Hot)]
    private static double Sigma(Raster image, int channel)
    {
        bool across = image.Width >= image.Height;
        int step = across ? 1 : image.Width, length = across ? image.Width : image.Height, area = image.Width * image.Height;
        var differences = new List<float>();
        for (long i = 0; i < image.Size.Count; i += (image.Size.Count / MostSamples) | 1)
        {
            int z = (int)(i / area), p = (int)(i % area), position = across ? p % image.Width : p / image.Width;
            if (position == 0 || position == length - 1
                || (image.Hidden?[z] is { } hidden && (hidden[p - step] || hidden[p] || hidden[p + step])))
            {
                continue;
            }

            float[] plane = image.Plane(channel, z);
            differences.Add((float)(Math.Abs((double)plane[p - step] + plane[p + step] - (2.0 * plane[p])) / image.Range.Level));
        }

        return differences.Count < FewestSamples
            ? 0
            : Statistics.Quantile(differences.ToArray(), 0.5) / (Statistics.MedianDeviation * Math.Sqrt(6));
    }
}
