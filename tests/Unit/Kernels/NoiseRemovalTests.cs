using EdgeSmoothing.Filters.NoiseRemoval;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Tests.Kernels;

public class NoiseRemovalTests : FilterContract
{
    private static readonly NoiseRemovalFilter Fast = new() { Effort = NoiseRemovalEffort.Fast };
    private static readonly NoiseRemovalFilter Balanced = new();
    private static readonly NoiseRemovalFilter Best = new() { Effort = NoiseRemovalEffort.Best };

    private protected override IFilter Default => Balanced;

    private protected override IFilter Strong => Balanced with { NoiseSigma = 40 };

    private protected override IEnumerable<IFilter> Variants => [Fast, Best];

    [Theory]
    [InlineData(75, 19, 1, 1, false)]
    [InlineData(23, 21, 3, 1, true)]
    [InlineData(18, 18, 1, 5, true)]
    public void The_sliding_DCT_matches_its_formula(int width, int height, int channels, int depth, bool correlated) =>
        AssertMatchesFormula(Pictures.Scene(width, height, channels, depth), correlated, [], 0.01);

    /// <summary>Two candidates that tie to three digits may swap places, which moves a few pixels a little.</summary>
    [Theory]
    [InlineData(37, 24, 1, 1, false, 7)]
    [InlineData(24, 21, 3, 1, false, 8)]
    [InlineData(24, 21, 3, 1, true, 7)]
    [InlineData(21, 24, 1, 1, true, 6)]
    [InlineData(18, 18, 1, 5, false, 7)]
    public void Group_passes_match_their_formula(int width, int height, int channels, int depth, bool correlated, int side)
    {
        GroupPass[] passes =
        [
            new() { Side = side, Patches = 24, Window = 18, Noise = 1.1f, Chroma = false },
            new() { Side = side, Patches = 24, Window = 14, Feedback = 0.6f, Noise = 0.8f, Shortcut = true },
            new() { Side = side, Step = 5, Window = 12, Feedback = 0.5f, Guide = 1, Sharpness = 2, Noise = 1.1f },
        ];
        AssertMatchesFormula(Pictures.Scene(width, height, channels, depth), correlated, passes, 0.08);
    }

    [Fact]
    public void More_effort_gives_a_cleaner_image()
    {
        Image clean = Pictures.Scene(128, 96), noisy = clean.Noisy(25);
        double[] scores = [.. new[] { Fast, Balanced, Best }.Select(filter => noisy.Through(filter).Psnr(clean))];
        Assert.True(
            scores[0] > noisy.Psnr(clean) + 8 && scores[0] < scores[1] && scores[1] < scores[2], string.Join(", ", scores));
    }

    [Fact]
    public void Tiles_leave_no_seam()
    {
        Image flat = Pictures.Draw(300, 200, (_, _, _, _) => 128), result = flat.Noisy(25).Through(Balanced);
        double Step(int x) =>
            Enumerable.Range(0, 200).Average(y => Math.Abs(result.GetSample(x, y) - result.GetSample(x - 1, y)));
        Assert.InRange(Step(150), 0, Enumerable.Range(100, 40).Max(Step) + 0.3);
    }

    [Fact]
    public void Colour_blotches_are_removed()
    {
        Image flat = Pictures.Draw(192, 192, (_, _, _, _) => 128, channels: 3),
            blotchy = NoiseFixtures.WithCorrelatedNoise(flat, 6, width: 1.5);
        Assert.All([Fast, Balanced], filter => Assert.InRange(blotchy.Through(filter).Rmse(flat), 0, 2));
    }

    [Theory]
    [InlineData(0, 4)]
    [InlineData(10, 1.5)]
    [InlineData(248, 1.5)]
    public void Clipped_noise_does_not_lift_black_or_dull_white(int value, double tolerance)
    {
        Image result = Pictures.Draw(160, 96, (x, _, _, _) => x < 80 ? value : 128).Noisy(25).Rounded().Through(Fast);
        Assert.Equal(value, Columns(result, 5, 70).Average(), tolerance);
    }

    [Fact]
    public void Photon_noise_goes_at_every_brightness_and_the_counts_are_kept()
    {
        double[] counts = [1.5, 6, 20, 60, 200];
        Image clean = Pictures.Draw(320, 96, (x, _, _, _) => counts[x / 64]);
        Image result = NoiseFixtures.WithPhotonNoise(clean, gain: 1).Through(Balanced);
        Assert.Equal(1, (double)result.History[^1].Parameters["PhotonGain"], 0.1);
        Assert.All(counts, (count, i) =>
        {
            double[] band = Columns(result, (64 * i) + 8, 48);
            Assert.Equal(count, band.Average(), 0.06 * Math.Sqrt(count));
            Assert.InRange(Math.Sqrt(band.Average(v => Math.Pow(v - count, 2))), 0, 0.2 * Math.Sqrt(count));
        });
    }

    [Fact]
    public void Hot_and_dead_pixels_go_unless_they_are_to_be_kept()
    {
        Image noisy = Pictures.Draw(96, 64, (_, _, _, _) => 120).Noisy(4);
        Image spotted = Pictures.Draw(
            96, 64, (x, y, _, _) => (x, y) switch { (40, 30) => 255, (0, 0) or (95, 20) => 0, _ => noisy.GetSample(x, y) });
        Image result = spotted.Through(Balanced);
        Assert.Equal(3, result.History[^1].Parameters["HotPixels"]);
        Assert.All(result.ToArray(), sample => Assert.Equal(120, sample, 4.0));
        Assert.All(spotted.Through(Fast).ToArray(), sample => Assert.Equal(120, sample, 4.0));
        Assert.Equal(255, spotted.GetSample(40, 30));
        Assert.InRange(spotted.Through(Balanced with { KeepHotPixels = true }).GetSample(40, 30), 200, 260);
    }

    [Fact]
    public void A_screenshot_is_untouched_and_scanned_glyphs_stay_sharp()
    {
        Image text = NoiseFixtures.Text(160, 120), scan = text.Noisy(10);
        Assert.All([Fast, Balanced, Best], filter =>
        {
            Assert.Equal(text.ToArray(), text.Through(filter).ToArray());
            Image result = scan.Through(filter);
            double ink = result.ToArray().Zip(text.ToArray()).Where(pair => pair.Second < 128).Average(pair => pair.First);
            Assert.Equal(text.ToArray().Min(), ink, 4.0);

            // Strokes one pixel wide spread over a whole DCT block, but they repeat, which groups make use of.
            Assert.InRange(result.Rmse(text) / scan.Rmse(text), 0, filter == Fast ? 0.9 : 0.75);
        });
    }

    [Theory]
    [InlineData(0.004)]
    [InlineData(0.1)]
    [InlineData(1)]
    public void Contrast_far_above_the_noise_does_not_upset_the_arithmetic(double sigma)
    {
        Image[] pictures = [Pictures.Scene(64, 56), NoiseFixtures.Text(64, 56), Pictures.Pattern(TestPattern.Discs, 64, 56)];
        foreach (Image noisy in pictures.Select(clean => clean.Map(sample => sample * 257, SampleType.UInt16).Noisy(sigma)))
        {
            Assert.All([Fast, Balanced, Best], filter => Assert.InRange(
                noisy.Through(filter with { NoiseSigma = sigma, KeepHotPixels = true }).MaxDifference(noisy), 0,
                7 * sigma * 257));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    public void The_map_is_what_was_removed(double strength)
    {
        Image noisy = Pictures.Scene(48, 40).Noisy(15), result = noisy.Through(Fast with { Strength = strength }, maps: true);
        Assert.Equal(noisy.ToArray().Zip(result.ToArray(), (before, after) => before - after), result.Maps["Removed"].ToArray());
    }

    private static double[] Columns(Image image, int first, int count) =>
        [.. from x in Enumerable.Range(first, count) from y in Enumerable.Range(0, image.Height) select image.GetSample(x, y)];

    private static void AssertMatchesFormula(Image clean, bool correlated, GroupPass[] groups, double tolerance)
    {
        // Both the level and the shape of the noise change from cell to cell.
        NoiseSpectrum Luma(int x) =>
            correlated ? PlainMap.Spectrum(8 + (2 * x), 12, 16, 20, 26, 30, 30, 30) : NoiseSpectrum.White(20);
        NoiseSpectrum chroma = correlated ? PlainMap.Spectrum(6, 8, 11, 15, 22, 25, 30, 30) : NoiseSpectrum.White(17);
        NoiseMap map = PlainMap.Of(clean, (x, y, z) =>
            new NoiseProfile(Luma(x), chroma, clean.Channels == 3) * (0.8 + (0.15 * x) + (0.25 * y) + (0.03 * z)));
        var pass = new ScalePass(map, groups);
        Image noisy = clean.Noisy(20), fast = new(pass.Run(noisy.Pixels, new Work()), noisy.Info);
        Assert.InRange(fast.Rmse(PlainNoiseRemoval.Run(pass, noisy)), 0, tolerance);
    }
}
