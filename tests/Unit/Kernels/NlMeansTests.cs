using EdgeSmoothing.Filters.NonLocal;
using EdgeSmoothing.Noise;

namespace EdgeSmoothing.Tests.Kernels;

public class NlMeansTests : FilterContract
{
    private static readonly double[][] Opponent =
    [
        [1 / Math.Sqrt(3), 1 / Math.Sqrt(3), 1 / Math.Sqrt(3)],
        [1 / Math.Sqrt(2), 0, -1 / Math.Sqrt(2)],
        [1 / Math.Sqrt(6), -2 / Math.Sqrt(6), 1 / Math.Sqrt(6)],
    ];

    private protected override IFilter Default => new NlMeansFilter();

    private protected override IFilter Strong => new NlMeansFilter { NoiseSigma = 40, PatchRadius = 4, SearchRadius = 9 };

    [Theory]
    [InlineData(23, 19, 1, 1, 1, 1)]
    [InlineData(37, 21, 1, 1, 2, 7)]
    [InlineData(19, 17, 3, 1, 3, 4)]
    [InlineData(9, 7, 1, 1, 5, 10)]
    [InlineData(270, 175, 1, 1, 1, 2)]
    [InlineData(260, 9, 3, 1, 1, 2)]
    [InlineData(11, 9, 1, 27, 1, 2)]
    [InlineData(8, 7, 3, 4, 1, 1)]
    public void A_pass_matches_its_formula(int width, int height, int channels, int depth, int patch, int search)
    {
        Image noisy = Pictures.Scene(width, height, channels, depth).Noisy(20);
        CellSurface Surface(double unit) =>
            PlainMap.Of(noisy, (x, y, z) => NoiseProfile.White(unit * (0.7 + (0.4 * ((x + (2 * y) + z) % 3))), 1)).Sigmas;
        var pass = new NlMeansPass
        {
            PatchRadius = patch,
            SearchRadius = search,
            GuideBlur = 0.14f,
            LumaGain = 0.06,
            ChromaGain = 0.03,
            Plateau = 1.75,
            Cutoff = 4.4,
            Level = channels == 1 ? Surface(1) : CellSurface.Constant(1.1f),
            ChromaVariance = channels == 3 ? Surface(400) : null,
        };
        Image fast = new(pass.Run(noisy.Pixels, new Work()), noisy.Info);
        Image plain = PlainPass(pass, Plain.Of(noisy)).ToImage();

        // Beyond the border, the kernel's chroma step sees the filtered mirror image, and the plain one a mirrored result.
        int rim = channels == 3 ? 2 : 0;
        Image Inner(Image image) =>
            Pictures.Draw(width - (2 * rim), height - (2 * rim), (x, y, z, c) =>
                image.GetSample(x + rim, y + rim, c, z), channels, depth);
        Assert.InRange(Inner(fast).MaxDifference(Inner(plain)), 0, 0.005);
        Assert.InRange(fast.MaxDifference(plain), 0, 1);
    }

    [Fact]
    public void A_huge_edge_leaves_no_trace_in_the_running_sums()
    {
        Image faint = Pictures.Draw(40, 100, (_, y, _, _) => y < 10 ? 60000 : 100, type: SampleType.UInt16).Noisy(0.004);
        Image result = faint.Through(new NlMeansFilter { NoiseSigma = 0.004 });
        Assert.All(result.ToArray()[(20 * 40)..], sample => Assert.Equal(100, sample, 1.0));
    }

    [Fact]
    public void An_edge_between_colours_of_equal_brightness_stays_sharp()
    {
        Image clean = Pictures.Draw(96, 64, (x, _, _, c) => c == 1 ? 120 : (x < 48) == (c == 0) ? 170 : 70, channels: 3);
        Image result = clean.Noisy(10).Through(Default);
        Assert.Equal(170, Enumerable.Range(0, 64).Average(y => result.GetSample(47, y)), 4.0);
        Assert.Equal(70, Enumerable.Range(0, 64).Average(y => result.GetSample(48, y)), 4.0);
    }

    [Fact]
    public void Colour_blotches_wider_than_a_patch_are_reduced()
    {
        Image flat = Pictures.Draw(
            256, 256, (_, _, _, _) => 128, channels: 3), blotchy = NoiseFixtures.WithCorrelatedNoise(flat, 6, width: 1.5);
        Assert.InRange(blotchy.Through(Default).Rmse(flat), 0, 2.5);
    }

    [Theory]
    [InlineData(400, 1, 100)]
    [InlineData(401, 1, 130)]
    [InlineData(402, 1, 399)]
    [InlineData(323, 1, 50)]
    [InlineData(250, 3, 60)]
    public void Removing_blotches_band_by_band_leaves_no_seams(int height, int depth, int bandRows)
    {
        Image Noisy() => Pictures.Draw(45, height, (_, _, _, _) => 128, channels: 3, depth: depth).Noisy(6);
        Image whole = Noisy(), banded = Noisy();
        NoiseMap noise = PlainMap.Of(whole, (_, y, _) => NoiseProfile.White(5 + (y % 3), 3));
        BlotchRemoval.Apply(whole.Pixels, noise, height, new Work());
        BlotchRemoval.Apply(banded.Pixels, noise, bandRows, new Work());
        Assert.InRange(whole.MaxDifference(Noisy()), 3, 30);
        Assert.InRange(banded.MaxDifference(whole), 0, 1e-4);
    }

    [Fact]
    public void Photon_noise_is_removed_in_the_highlights_too()
    {
        Image clean = Pictures.Draw(256, 96, (x, _, _, _) => 8 << (x / 52)),
            noisy = NoiseFixtures.WithPhotonNoise(clean, gain: 1);
        Assert.InRange(noisy.Through(Default).Rmse(clean) / noisy.Rmse(clean), 0, 0.3);
    }

    [Fact]
    public void Clipped_noise_does_not_lift_the_shadows()
    {
        Image result = Pictures.Draw(160, 96, (x, _, _, _) => x < 80 ? 10 : 128).Noisy(25).Rounded().Through(Default);
        Assert.Equal(10, result.ToArray().Where((_, i) => i % 160 < 70).Average(), 1.5);
    }

    [Fact]
    public void History_holds_the_measured_noise_and_the_radii()
    {
        HistoryStep step = Pictures.Scene(256, 256).Noisy(12).Through(Default).History[^1];
        Assert.Equal(12, (double)step.Parameters["NoiseSigma"], 0.6);
        Assert.Equal((2, 7), ((int)step.Parameters["patchradius"], (int)step.Parameters["SearchRadius"]));
    }

    private static Plain PlainPass(NlMeansPass pass, Plain rgb)
    {
        Plain f =
            rgb.Channels == 1 ? rgb : rgb.Map((x, y, z, c) => Enumerable.Range(0, 3).Sum(i => Opponent[c][i] * rgb[x, y, z, i]));
        double Tap(int offset) => offset == 0 ? 1 - (2 * pass.GuideBlur) : pass.GuideBlur;
        Plain guide = f.Map((x, y, z, c) => (c == 0 ? pass.LumaGain : pass.ChromaGain)
            * f.Window(1).Sum(o => Tap(o.X) * Tap(o.Y) * (f.Depth > 1 ? Tap(o.Z) : 1) * f[x + o.X, y + o.Y, z + o.Z, c]));

        Plain sums =
            f.Map((x, y, z, c) => NlMeansPass.OwnWeight * f[x, y, z, c]), total = f.Map((_, _, _, _) => NlMeansPass.OwnWeight);
        var patch = f.Window(pass.PatchRadius);
        var around = f.Window(1).Where(o => o.Z == 0).ToArray();
        foreach (var k in f.Window(pass.SearchRadius).Where(k => k != (0, 0, 0)))
        {
            var known = new Dictionary<(int, int, int), double>();
            double Similarity(int x, int y, int z)
            {
                if (!known.TryGetValue((x, y, z), out double similarity))
                {
                    double d = patch.Average(o => Enumerable.Range(0, f.Channels).Sum(c =>
                        Math.Pow(
                            guide[x + o.X, y + o.Y, z + o.Z, c] - guide[x + o.X + k.X, y + o.Y + k.Y, z + o.Z + k.Z, c], 2)));

                    // A pair is weighed at the pixel that comes first in memory.
                    d /= (k.Z, k.Y, k.X).CompareTo((0, 0, 0)) > 0
                        ? PlainMap.At(pass.Level, x, y, z)
                        : PlainMap.At(pass.Level, x + k.X, y + k.Y, z + k.Z);
                    known[(x, y, z)] =
                        similarity = Math.Pow(Math.Clamp((pass.Cutoff - d) / (pass.Cutoff - pass.Plateau), 0, 1), 2);
                }

                return similarity;
            }

            double falloff = 1 / (1 + (((k.X * k.X) + (k.Y * k.Y) + (k.Z * k.Z)) / Math.Pow(NlMeansPass.Falloff, 2)));
            int shift = (k.Z, k.Y, k.X).CompareTo((0, 0, 0)) > 0 ? 0 : k.Y;
            Plain w = f.Map((x, y, z, _) =>
                falloff * around.Where(o => (y + o.Y + shift) % 2 == 0).Average(o => Similarity(x + o.X, y + o.Y, z)));
            sums = sums.Map((x, y, z, c) => sums[x, y, z, c] + (w[x, y, z] * f[x + k.X, y + k.Y, z + k.Z, c]));
            total = total.Map((x, y, z, _) => total[x, y, z] + w[x, y, z]);
        }

        Plain u = f.Map((x, y, z, c) => sums[x, y, z, c] / total[x, y, z]);
        if (f.Channels == 1)
        {
            return u;
        }

        double Binomial(Func<int, int, double> at) =>
            around.Sum(o => (2 - Math.Abs(o.X)) * (2 - Math.Abs(o.Y)) / 16.0 * at(o.X, o.Y));
        Plain r = u.Map((x, y, z, c) => c == 0 ? 0 : u[x, y, z, c] - Binomial((i, j) => u[x + i, y + j, z, c]));
        Plain cleaned = u.Map((x, y, z, c) => u[x, y, z, c] - (r[x, y, z, c] * Math.Min(
            1, PlainMap.At(pass.ChromaVariance, x, y, z) / total[x, y, z] / Binomial(
                (i, j) => (Math.Pow(r[x + i, y + j, z, 1], 2) + Math.Pow(r[x + i, y + j, z, 2], 2)) / 2))));
        return u.Map((x, y, z, c) => Enumerable.Range(0, 3).Sum(i => Opponent[i][c] * cleaned[x, y, z, i]));
    }
}
