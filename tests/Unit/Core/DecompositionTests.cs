using EdgeSmoothing.Decomposition;
using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Tests;

public class DecompositionTests
{
    public static TheoryData<DecompositionMethod> Methods => [.. Enum.GetValues<DecompositionMethod>()];

    private static Image Mosaic => Pictures.Pattern(TestPattern.Mosaic, 60, 44).Noisy(6);

    [Theory, MemberData(nameof(Methods))]
    public void The_defaults_take_stripes_off_a_flat_shape(DecompositionMethod method)
    {
        Image disc = Stripes.FlatDisc, striped = disc.Striped();
        Assert.InRange(striped.Split(method).Structure.Psnr(disc) - striped.Psnr(disc), 5, 40);
    }

    [Theory, MemberData(nameof(Methods))]
    public void The_parts_add_up_to_the_image(DecompositionMethod method)
    {
        ImageDecomposition parts = Mosaic.Split(method);
        Assert.Equal(method == DecompositionMethod.AdaptiveWindow, parts.Noise is not null);
        Assert.Same(parts.Texture, Assert.Single(parts.Layers));
        Assert.InRange(Sum([.. parts.Parts.Select(part => (part, 1.0))]).MaxDifference(Mosaic), 0, 1e-4);
        Assert.Equal(Mosaic.ToArray(), Join(parts, 1).ToArray());
        Assert.Equal(parts.Structure.ToArray(), Join(parts, 0, noiseGain: parts.Noise is null ? null : 0).ToArray());
    }

    [Theory]
    [InlineData(0.2, 0.1)]
    [InlineData(0.7, 1)]
    [InlineData(2.5, 0)]
    public void Gains_scale_texture_and_noise_separately(double texture, double noise)
    {
        ImageDecomposition parts = Mosaic.Split(DecompositionMethod.AdaptiveWindow);
        Image expected = Sum((parts.Structure, 1), (parts.Texture, texture), (parts.Noise, noise));
        Assert.InRange(Join(parts, texture, noise).MaxDifference(expected), 0, 1e-4);
    }

    [Fact]
    public void Each_scale_smooths_the_one_before_and_has_a_gain_of_its_own()
    {
        var filter = new RegionCovarianceFilter { SearchRadius = 4 };
        ImageDecomposition parts = Splitter.ByRegionCovariance(filter, [1, 3]).Split(Mosaic, "Split", new Work());
        Image first = Mosaic.Through(filter with { PatchRadius = 1 }), second = first.Through(filter with { PatchRadius = 3 });
        Assert.Equal(second.ToArray(), parts.Structure.ToArray());
        Assert.InRange(Sum((first, 1), (second, -1)).MaxDifference(parts.Layers[1]), 0, 1e-4);
        Assert.InRange(Sum((parts.Layers[0], 1), (parts.Layers[1], 1)).MaxDifference(parts.Texture), 0, 1e-4);
        Assert.Equal("Split (Method RegionCovariance, Model KullbackLeibler, PatchRadius 1/3, SearchRadius 4, Bandwidth 0.4)",
            parts.Structure.History[^1].ToString());

        Image joined = new Joiner { TextureGain = [0, 3] }.Join(parts, "Join", new Work());
        Assert.InRange(joined.MaxDifference(Sum((second, 1), (parts.Layers[1], 3))), 0, 1e-4);
        Assert.Equal(["Noise", "Split", "Join"], joined.History.Select(step => step.Name));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(20)]
    public void Adaptive_windows_tell_noise_from_texture(int depth)
    {
        Image clean = Pictures.Draw(64, 48, (x, _, _, _) => x < 40 ? 90 : 160 + (25 * Math.Sin(x * Math.Tau / 5)), depth: depth);
        ImageDecomposition parts = clean.Noisy(5).Split(DecompositionMethod.AdaptiveWindow);
        double Size(Image part, int from, int to) =>
            Math.Sqrt(part.ToArray().Where((_, i) => i % 64 >= from && i % 64 < to).Average(sample => sample * sample));
        Assert.InRange(Size(parts.Noise, 0, 32), 4, 5.5);

        // The stripes have a deviation of 17.7. Huber weights flatten them a little, and that much counts as noise.
        Assert.InRange(Size(parts.Noise, 46, 64), 2, 8);
        Assert.InRange(Size(parts.Texture, 0, 32), 0, 1.5);
        Assert.InRange(Size(parts.Texture, 46, 64), 10, 20);
        Assert.All(parts.Parts, part => Assert.Equal(depth > 1, part.IsVolume));
    }

    [Theory, MemberData(nameof(Methods))]
    public void Alpha_and_samples_that_are_not_numbers_stay_with_the_structure(DecompositionMethod method)
    {
        Image grey = Mosaic.Grey();
        Image image = Pictures.Draw(
            60, 44, (x, y, _, c) =>
                c == 1 ? (x < 10 ? 0 : 200) : (x, y) == (30, 20) ? double.NaN : grey.GetSample(x, y), channels: 2);
        ImageDecomposition parts = image.Split(method);
        Assert.Equal(image.GetPlane(1), parts.Structure.GetPlane(1));
        Assert.Equal((1, 0f, 0f), (parts.Texture.Channels, parts.Texture.GetSample(30, 20), parts.Texture.GetSample(5, 5)));
        Assert.Equal(image.ToArray(), Join(parts, 1).ToArray());

        Image boosted = Join(parts, 3);
        Assert.Equal(image.GetPlane(1), boosted.GetPlane(1));
        Assert.Single(boosted.ToArray(), float.IsNaN);
    }

    private static Image Join(ImageDecomposition parts, double gain, double? noiseGain = null) =>
        new Joiner { TextureGain = [gain], NoiseGain = noiseGain }.Join(parts, "Join", new Work());

    private static Image Sum(params (Image Part, double Gain)[] terms) => Pictures.Draw(
        terms[0].Part.Width, terms[0].Part.Height, (x, y, _, c) =>
            terms.Sum(term => term.Gain * term.Part.GetSample(x, y, c)), channels: 3);
}
