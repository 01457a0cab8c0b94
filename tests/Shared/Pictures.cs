using EdgeSmoothing.Codecs;
using EdgeSmoothing.Noise;
using EdgeSmoothing.Patterns;

namespace EdgeSmoothing.Testing;

/// <summary>Short ways to make, change and compare images, for tests, quality runs and benchmarks.</summary>
internal static class Pictures
{
    /// <summary>An image whose samples come from (x, y, z, channel). With several slices it is a volume.</summary>
    public static Image Draw(
        int width, int height, Func<int, int, int, int, double> sample,
        int channels = 1, int depth = 1, SampleType type = SampleType.UInt8)
    {
        var samples = new float[width * height * channels * depth];
        for (int i = 0; i < samples.Length; i++)
        {
            int plane = i / (width * height);
            samples[i] = (float)sample(i % width, i / width % height, plane / channels, plane % channels);
        }

        return Image.FromArray(samples, width, height, channels, depth, type, isVolume: depth > 1);
    }

    public static Image Pattern(TestPattern pattern, int width, int height, int depth = 1) =>
        TestImages.Create(pattern, new(width, height, depth), new Work());

    public static Image Scene(int width, int height, int channels = 3, int depth = 1)
    {
        Image scene = Pattern(TestPattern.Scene, width, height, depth);
        return channels == 3 ? scene : scene.Grey();
    }

    public static Image Grey(this Image image) => Draw(
        image.Width,
        image.Height,
        (x, y, z, _) => Math.Round((image.GetSample(x, y, 0, z) + image.GetSample(x, y, 1, z) + image.GetSample(x, y, 2, z)) / 3),
        depth: image.Depth);

    /// <summary>Gaussian noise, neither rounded nor clipped.</summary>
    public static Image Noisy(this Image image, double sigma, int seed = 1) =>
        new NoiseGenerator { Sigma = sigma, Seed = seed }.Apply(image, "Noise", new Work());

    public static Image Map(this Image image, Func<float, double> change, SampleType? type = null) => Image.FromArray(
        [.. image.ToArray().Select(sample => (float)change(sample))],
        image.Width,
        image.Height,
        image.Channels,
        image.Depth,
        type ?? image.SampleType,
        image.IsVolume);

    /// <summary>What an 8-bit file would hold.</summary>
    public static Image Rounded(this Image image) => image.Map(sample => Math.Round(Math.Clamp(sample, 0, 255)));

    public static Image Clipped(this Image image) => image.Map(sample => Math.Clamp(sample, 0, 255));

    /// <summary>The slices of a volume as separate pages.</summary>
    public static Image AsPages(this Image image) => new(image.Pixels, image.Info with { IsVolume = false });

    public static Image WithVoxels(this Image image, double x, double y, double z) =>
        new(image.Pixels, image.Info with { Metadata = new ImageMetadata { VoxelSize = new(x, y, z, "mm") } });

    public static Image Through(this Image image, IFilter filter, int? threads = null, bool maps = false, Image guide = null) =>
        FilterRunner.Run(filter, image, filter.GetType().Name, new Work(threads), maps, guide);

    public static Image Decode(byte[] file, Work work = null) =>
        ImageFiles.Read(new MemoryStream(file, writable: false), "file", null, new ReadOptions(), work ?? new Work()).Single();

    public static double Rmse(this Image image, Image reference) =>
        Math.Sqrt(new Metrics.ImagePair(image, reference).MeanErrors(new Work()).Squared);

    public static double Psnr(this Image image, Image reference) => 20 * Math.Log10(255 / image.Rmse(reference));

    /// <summary>The largest difference between two images' samples, in their own units.</summary>
    public static double MaxDifference(this Image image, Image other) =>
        image.ToArray().Zip(other.ToArray(), (a, b) => Math.Abs((double)a - b)).Aggregate(Math.Max);
}
