using EdgeSmoothing.Filters.Global;
using EdgeSmoothing.Filters.Guided;
using EdgeSmoothing.Filters.Local;

namespace EdgeSmoothing.Tests.Kernels;

/// <summary>What holds for every filter that takes a guide.</summary>
public class GuideTests
{
    private static readonly IFilter[] Filters = [new GuidedFilter(), new BilateralFilter(), new WlsFilter()];

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 3)]
    [InlineData(1, 3)]
    public void A_clean_twin_helps_with_no_parameters(int channels, int guides)
    {
        Image clean = Pictures.Scene(200, 160, channels).Map(sample => sample / 2), noisy = clean.Noisy(20);
        Image flash = Pictures.Scene(200, 160, guides).Noisy(2, seed: 2);
        Assert.All(Filters, filter => Assert.InRange(noisy.Through(filter, guide: flash).Psnr(clean) - noisy.Psnr(clean), 8, 40));
    }

    [Fact]
    public void A_guide_is_read_in_its_own_levels_and_its_gaps_do_not_spread()
    {
        Image noisy = Pictures.Scene(60, 50).Noisy(20), guide = Pictures.Scene(60, 50, 1);
        Image deep = guide.Map(sample => 257 * sample, SampleType.UInt16);
        Image holed = Pictures.Draw(60, 50, (x, y, _, _) => x == y ? double.NaN : guide.GetSample(x, y));
        Assert.All(Filters, filter =>
        {
            Assert.InRange(noisy.Through(filter, guide: deep).Rmse(noisy.Through(filter, guide: guide)), 0, 0.05);
            Assert.All(noisy.Through(filter, guide: holed).ToArray(), sample => Assert.True(float.IsFinite(sample)));
        });
    }

    [Theory]
    [InlineData(1, 1, 5)]
    [InlineData(5, 1, 1)]
    public void A_guide_turns_with_uneven_voxels(double x, double y, double z)
    {
        Image clean = Pictures.Pattern(TestPattern.Discs, 40, 36, 20), noisy = clean.Noisy(20).WithVoxels(x, y, z);
        Assert.All(Filters, filter => Assert.InRange(noisy.Through(filter, guide: clean).Psnr(clean) - noisy.Psnr(clean), 6, 60));
    }

    [Fact]
    public void One_page_guides_all_and_any_other_size_is_refused()
    {
        Image pages = Pictures.Scene(40, 30, 1, depth: 3).Noisy(15).AsPages(), guide = Pictures.Scene(40, 30);
        Image last = Image.FromArray(pages.GetPlane(0, 2), 40, 30, sampleType: SampleType.UInt8);
        Assert.All(Filters, filter =>
        {
            Assert.Equal(last.Through(filter, guide: guide).GetPlane(), pages.Through(filter, guide: guide).GetPlane(0, 2));
            var error = Assert.Throws<ImageException>(() => pages.Through(filter, guide: Pictures.Scene(40, 30, 1, depth: 2)));
            Assert.Matches("40 x 30 x 3, but the guide .* 40 x 30 x 2", error.Message);
        });
    }
}
