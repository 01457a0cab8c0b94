using EdgeSmoothing.Codecs;

namespace EdgeSmoothing.Quality;

/// <summary>The public test images, each set read when first used.</summary>
internal sealed class DataSets(string folder)
{
    public string Folder => folder;

    /// <summary>Twelve clean grey images; the first is Cameraman and the ninth Barbara.</summary>
    public Image[] Set12 => field ??= ReadAll("set12", "*.png");

    /// <summary>Twenty-four clean colour photos.</summary>
    public Image[] Kodak => field ??= ReadAll("kodak", "*.png");

    /// <summary>High-ISO shots, each with the mean of many shots of its scene.</summary>
    public (Image Noisy, Image Clean)[] Camera => field ??= Pairs("camera");

    /// <summary>The noisy pictures of a folder, each with its reference.</summary>
    public (Image Noisy, Image Clean)[] Pairs(string set) => [.. ReadAll(set, "*_real.*").Zip(ReadAll(set, "*_mean.*"))];

    /// <summary>Each image with Gaussian noise of its own, rounded and clipped to 8 bits unless told otherwise.</summary>
    public static (Image Noisy, Image Clean)[] WithNoise(Image[] set, double sigma, bool rounded = true) =>
        [.. set.Select(
            (clean, i) => (rounded ? clean.Noisy(sigma, seed: i + 1).Rounded() : clean.Noisy(sigma, seed: i + 1), clean))];

    /// <summary>The PSNR of each filtered image, as an 8-bit file would hold it.</summary>
    public static double[] Psnrs(IEnumerable<(Image Noisy, Image Clean)> pairs, IFilter filter) =>
        [.. pairs.Select(pair => pair.Noisy.Through(filter).Rounded().Psnr(pair.Clean))];

    /// <summary>As in the published figures, the noise is neither rounded nor clipped, and the result only clipped.</summary>
    public static double WhiteNoisePsnr(Image[] set, double sigma, IFilter filter) =>
        WithNoise(set, sigma, rounded: false).Average(pair => pair.Noisy.Through(filter).Clipped().Psnr(pair.Clean));

    public Image[] ReadAll(string set, string pattern) =>
    [
        .. Directory.GetFiles(Path.Join(folder, set), pattern).Order(StringComparer.Ordinal)
            .Select(path => ImageFiles.Read(path, new ReadOptions(), new Work())[0]),
    ];
}
