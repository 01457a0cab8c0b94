using EdgeSmoothing.Filters.Diffusion;
using EdgeSmoothing.Filters.Local;
using EdgeSmoothing.Filters.NoiseRemoval;
using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Tests.Kernels;

/// <summary>How filters heed an image's axes, spacing and masks.</summary>
public class StackTests
{
    private static readonly Denoiser[] Denoisers = [new NoiseRemovalFilter(), new NlMeansFilter()];

    [Theory]
    [InlineData("ZC")]
    [InlineData("CZ")]
    [InlineData("TC")]
    public void Each_channel_is_filtered_as_the_volume_that_it_is(string order)
    {
        Image[] channels = [NoiseFixtures.Head(40, 6).Noisy(4), NoiseFixtures.Head(40, 6).Noisy(20, seed: 2)];
        (int Channel, int Z) At(int page) => order[0] == 'C' ? (page / 6, page % 6) : (page % 2, page / 2);
        Image Interleave(Image[] parts) =>
            Pictures.Draw(40, 40, (x, y, page, _) => parts[At(page).Channel].GetSample(x, y, 0, At(page).Z), depth: 12);
        Image stack = With(Interleave(channels), new() { Axes = new(order.Select(name => new Axis(name, name == 'C' ? 2 : 6))) });
        var filter = new NlMeansFilter();
        Image result = stack.Through(filter, maps: true);
        Assert.Equal(Interleave([.. channels.Select(channel => channel.Through(filter))]).ToArray(), result.ToArray());
        Assert.Equal(
            Interleave([.. channels.Select(channel => channel.Through(filter, maps: true).Maps["Noise"])]).ToArray(),
            result.Maps["Noise"].ToArray());
    }

    [Fact]
    public void Coordinates_give_axes_only_if_they_form_a_grid()
    {
        Assert.Equal("C2 Z3", $"{PageAxes.FromCoordinates("ZC", [[0, 4], [1, 4], [2, 4], [0, 7], [1, 7], [2, 7]])}");
        Assert.Null(PageAxes.FromCoordinates("ZC", [[0, 0], [1, 0], [1, 1], [0, 1]]));
        Assert.Null(PageAxes.FromCoordinates("ZC", [[0, 0], [1, 0], [0, 1]]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_blur_spreads_as_far_in_space_along_a_thick_axis_as_along_the_others(int thick)
    {
        double[] sides = [.. Enumerable.Range(0, 3).Select(axis => axis == thick ? 2.0 : 1)];
        Image point = Pictures.Draw(33, 33, (x, y, z, _) => (x, y, z) == (16, 16, 16) ? 100 : 0, depth: 33)
            .WithVoxels(sides[0], sides[1], sides[2]);
        Assert.All(new IFilter[] { new GaussianFilter { Sigma = 3 }, new LinearDiffusionFilter { Time = 4.5 } }, filter =>
        {
            float[] spread = point.Through(filter).ToArray();
            Assert.All([0, 1, 2], axis => Assert.Equal(
                9, spread.Select((weight, i) => weight * Math.Pow(((i / (int)Math.Pow(33, axis) % 33) - 16) * sides[axis], 2))
                    .Sum() / 100, 0.3));
        });
    }

    [Theory]
    [InlineData(1, 5, 0)]
    [InlineData(2, 2, 1)]
    [InlineData(5, 2, 2)]
    public void A_median_reaches_across_as_many_slices_as_lie_within_its_radius(int radius, int gap, int slices)
    {
        Image volume = Files.Random(17, 15, depth: 7);
        Plain plain = Plain.Of(volume);
        Image expected = plain.Map((x, y, z, c) => new Extent(radius, radius, slices).Offsets()
            .Select(at => plain[x + at.X, y + at.Y, z + at.Z, c]).Order().ToArray() is var sorted ? sorted[sorted.Length / 2] : 0)
                .ToImage();
        Assert.Equal(expected.ToArray(), volume.WithVoxels(1, 1, gap).Through(new MedianFilter { Radius = radius }).ToArray());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Slices_that_lie_far_apart_help_only_if_they_are_alike(bool alike)
    {
        Image clean = Pictures.Draw(
            80, 80, (x, y, z, _) =>
                120 + (30 * Math.Sin((x / 3.0) + (alike ? 0 : 0.45 * z)) * Math.Cos((y / 4.0) + (alike ? 0 : 0.3 * z * z))),
                    depth: 10);
        Image noisy = clean.Noisy(10).WithVoxels(1, 1, 5);
        Assert.All(Denoisers, filter =>
        {
            Image result = noisy.Through(filter);
            Assert.InRange(result.Psnr(clean) - noisy.AsPages().Through(filter).Psnr(clean), alike ? 0.5 : 0, 20);
            Assert.IsType<double>(result.History[^1].Parameters["NoiseSigma"]);
        });
    }

    [Theory]
    [InlineData(-9999)]
    [InlineData(float.MinValue)]
    [InlineData(0)]
    public void No_data_is_treated_as_NaN_is(float mark)
    {
        Image head = NoiseFixtures.Head(64, 8), noisy = head.Noisy(5);
        Image Masked(float outside) => Pictures.Draw(
            64, 64, (x, y, z, _) => head.GetSample(x, y, 0, z) == 0 ? outside : noisy.GetSample(x, y, 0, z), depth: 8);

        // The zeros around a volume need no mark.
        Image marked = mark == 0 ? Masked(0) : Masked(mark).WithNoData(mark);
        Assert.All([.. Denoisers, new GaussianFilter { Sigma = 2 }], (IFilter filter) => Assert.Equal(
            Masked(float.NaN).Through(filter).ToArray().Select(value => float.IsNaN(value) ? mark : value),
                marked.Through(filter).ToArray()));
    }

    [Theory]
    [InlineData(0.02, 0.02)]
    [InlineData(0, 0.5)]
    [InlineData(0.3, 20)]
    public void The_dark_between_photons_is_no_mask(double ground, double cell) => Assert.False(ZeroMask.IsIn(
        NoiseFixtures.WithPhotonNoise(NoiseFixtures.Head(64, 8).Map(value => value > 0 ? cell : ground), gain: 1).Pixels));

    [Fact]
    public void The_ground_of_a_drawn_shape_is_no_mask() => Assert.False(ZeroMask.IsIn(NoiseFixtures.Head(64, 8).Pixels));

    [Fact]
    public void The_rim_of_a_mask_keeps_its_mean_where_the_tissue_fades()
    {
        double Depth(int x, int y) => 40 - double.Hypot(x - 48, y - 48);
        Image scan = Pictures.Draw(
            96, 96, (x, y, _, _) => Depth(x, y) < 0 ? double.NaN : Math.Min(120, 40 + (12 * Depth(x, y))), depth: 8).Noisy(12);
        double Rim(Image image) => image.Where((x, y, _) => Depth(x, y) is >= 0 and < 0.7).Average();
        Assert.All(Denoisers, filter => Assert.Equal(1, Rim(scan.Through(filter)) / Rim(scan), 0.02));
    }

    [Fact]
    public void A_filter_that_seeks_the_usual_value_does_not_darken_photons()
    {
        Image counts = NoiseFixtures.WithPhotonNoise(Pictures.Draw(192, 192, (x, _, _, _) => x < 96 ? 2 : 9), gain: 1);
        Assert.Equal(1, counts.Through(new BilateralFilter()).ToArray().Average() / counts.ToArray().Average(), 0.01);
    }

    [Fact]
    public void A_fourth_band_is_filtered_and_hides_nothing()
    {
        Image all = Files.Random(20, 20, channels: 4).Map(value => value < 80 ? 0 : value), banded =
            With(all, new() { HasBand = true });
        var filter = new MedianFilter();
        Assert.False(banded.HasAlpha);
        Assert.All([0, 3], channel => Assert.Equal(
            Image.FromArray(all.GetPlane(channel), 20, 20).Through(filter).ToArray(), banded.Through(filter).GetPlane(channel)));
    }

    private static Image With(Image image, ImageMetadata metadata) => new(image.Pixels, image.Info with { Metadata = metadata });
}
