using EdgeSmoothing.Filters.NoiseRemoval;
using EdgeSmoothing.Filters.NonLocal;

namespace EdgeSmoothing.Tests.Kernels;

public class ScanTests
{
    private static readonly NoiseRemovalFilter Removal = new() { Effort = NoiseRemovalEffort.Fast };

    [Theory]
    [InlineData(0.01, 1)]
    [InlineData(0.1, 3)]
    [InlineData(0.4, 1)]
    public void Impulses_are_mended_better_than_by_a_median_of_the_hit_pixels(double density, int channels)
    {
        var random = new Random(1);
        Image clean = Pictures.Scene(200, 160, channels).Map(sample => Math.Clamp(sample, 5, 250));
        Image hit = clean.Map(sample => random.NextDouble() < density ? 255 * random.Next(2) : sample);
        Image median = hit.Through(new Filters.Local.MedianFilter { Radius = density > 0.2 ? 2 : 1 });
        Image switching = Pictures.Draw(
            200, 160, (x, y, _, c) => (hit.GetSample(x, y, c) is 0 or 255 ? median : hit).GetSample(x, y, c), channels);
        Assert.InRange(hit.Through(Removal).Rmse(clean), 0, switching.Rmse(clean));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void A_clean_page_comes_back_identical(int stroke)
    {
        Image page = Page(stroke);
        Assert.Equal(page.ToArray(), page.Through(Removal).ToArray());
    }

    [Fact]
    public void A_dithered_picture_comes_back_identical()
    {
        float[] grey = Pictures.Scene(400, 300, 1).ToArray();
        for (int p = 0; p < grey.Length; p++)
        {
            float error = grey[p] - (grey[p] = grey[p] > 127 ? 255 : 0);
            foreach ((int step, int share) in new[] { (1, 7), (399, 3), (400, 5), (401, 1) }.Where(
                next => p + next.Item1 < grey.Length))
            {
                grey[p + step] += error * share / 16;
            }
        }

        Assert.Equal(grey, Image.FromArray(grey, 400, 300, sampleType: SampleType.UInt8).Through(Removal).ToArray());
    }

    [Theory]
    [InlineData(2, 1, 0.003, false)]
    [InlineData(3, 1, 0.03, true)]
    [InlineData(4, 2, 0.004, false)]
    public void Specks_go_and_dots_stay(int stroke, int side, double density, bool negative)
    {
        var random = new Random(2);
        Image page = Page(stroke).Map(sample => negative ? 255 - sample : sample);
        bool[] flips = [.. page.ToArray().Select(_ => random.NextDouble() < density)];
        Image specked = Pictures.Draw(
            page.Width, page.Height, (x, y, _, _) =>
                flips[(y / side * page.Width) + (x / side)] ? 255 - page.GetSample(x, y) : page.GetSample(x, y));
        Image result = specked.Through(Removal);
        Assert.All(result.ToArray(), sample => Assert.True(sample is 0 or 255));
        Assert.InRange(result.Psnr(page) - specked.Psnr(page), 6, 99);

        int[] dots = [.. Enumerable.Range(0, flips.Length).Where(p => IsDot(p % page.Width / stroke, p / page.Width / stroke))];
        (float[] meant, float[] kept) = (page.ToArray(), result.ToArray());
        Assert.InRange(dots.Count(p => kept[p] == meant[p]), 0.93 * dots.Length, dots.Length);
    }

    [Theory]
    [InlineData(false, 8)]
    [InlineData(true, 20)]
    public void A_noisy_photo_is_cleaned_while_the_print_and_the_panel_beside_it_stay(bool nonLocal, double sigma)
    {
        static bool InPhoto(int x, int y) => x is >= 165 and < 325 && y is >= 21 and < 141;
        Image photo = Pictures.Scene(160, 120, 1), text = Page(1);
        Image Compose(Image picture) => Pictures.Draw(340, 200, (x, y, _, _) =>
            InPhoto(x, y) ? picture.GetSample(x - 165, y - 21) : x < 150 ? text.GetSample(x, y) : y > 160 && x % 9 + (y % 9) == 0
                ? 0
                : y > 150 ? 250 : 255);
        Image clean = Compose(photo), noisy = Compose(photo.Noisy(sigma)).Rounded();
        Image result = noisy.Through(nonLocal ? new NlMeansFilter() : Removal);
        Assert.InRange(result.Psnr(clean) - noisy.Psnr(clean), 3, 30);
        Assert.Equal(
            clean.ToArray().Where((_, p) => p % 340 < 150 || p / 340 > 150),
                result.ToArray().Where((_, p) => p % 340 < 150 || p / 340 > 150));
    }

    [Fact]
    public void A_screenshot_stays_untouched()
    {
        Image text = Page(1).Through(new Filters.Local.GaussianFilter { Sigma = 0.5 });
        Image screen = Pictures.Draw(
            150, 140, (x, y, _, c) => y < 12 ? 40 + (c * x / 3) : Math.Round(30 + (0.8 * text.GetSample(x, y))), channels: 3);
        Assert.All<IFilter>(
            [Removal, new NlMeansFilter()], filter => Assert.Equal(screen.ToArray(), screen.Through(filter).ToArray()));
    }

    /// <summary>Lines of letters like n and i, drawn in units of the stroke.</summary>
    private static Image Page(int stroke) =>
        Pictures.Draw(240 * stroke, 200 * stroke, (x, y, _, _) =>
            IsDot(x / stroke, y / stroke) || IsLetter(x / stroke, y / stroke) ? 0 : 255);

    private static bool IsPrinted(int x, int y) => x is >= 20 and < 220 && y is >= 20 and < 180 && ((x / 10) + (y / 20)) % 5 > 0;

    private static bool IsDot(int x, int y) => IsPrinted(x, y) && (x % 10, y % 20) == (7, 2);

    private static bool IsLetter(int x, int y) =>
        IsPrinted(x, y) && y % 20 is >= 4 and < 11 && (x % 10 is 0 or 4 or 7 || (y % 20 == 4 && x % 10 < 4));
}
