using EdgeSmoothing.Filters.Local;

namespace EdgeSmoothing.Tests.Kernels;

public class MedianFilterTests : FilterContract
{
    private protected override IFilter Default => new MedianFilter();

    private protected override IFilter Strong => new MedianFilter { Radius = 9 };

    private protected override IEnumerable<IFilter> Idle => [new MedianFilter { Radius = 0 }];

    private protected override IEnumerable<IFilter> Variants => [new MedianFilter { Radius = 3 }];

    [Theory]
    [InlineData(1030, 67, 1, 1, 1)]
    [InlineData(37, 70, 3, 1, 2)]
    [InlineData(21, 18, 1, 1, 3)]
    [InlineData(21, 18, 1, 1, 4)]
    [InlineData(21, 18, 1, 1, 5)]
    [InlineData(3, 2, 1, 1, 6)]
    [InlineData(37, 35, 1, 1, 7)]
    [InlineData(19, 35, 1, 18, 1)]
    [InlineData(11, 9, 3, 10, 2)]
    public void Both_methods_give_the_middle_of_the_sorted_window(int width, int height, int channels, int depth, int radius)
    {
        Image image = AnyFloats(width, height, channels, depth);
        Extent reach = Extent.Radius(radius, depth > 1);
        float[] expected = PlainMedian(image, radius);
        Assert.Equal(expected, new Image(NetworkMedian.Run(image.Pixels, reach, new Work()), image.Info).ToArray());
        Assert.Equal(expected, new Image(RankMedian.Run(image.Pixels, reach, new Work()), image.Info).ToArray());
    }

    [Theory]
    [InlineData(70, 40, 1, 9, false)]
    [InlineData(70, 40, 1, 9, true)]
    [InlineData(7, 5, 1, 128, true)]
    [InlineData(3, 2, 1, MedianFilter.MaxRadius, false)]
    [InlineData(10, 9, 10, 4, true)]
    public void A_large_window_is_exact_with_and_without_ties(int width, int height, int depth, int radius, bool ties)
    {
        Image image = ties ? Pictures.Scene(width, height, 1, depth).Noisy(2).Rounded() : AnyFloats(width, height, 1, depth);
        Assert.Equal(PlainMedian(image, radius), image.Through(new MedianFilter { Radius = radius }).ToArray());
    }

    [Fact]
    public void It_removes_impulses_and_keeps_a_straight_edge()
    {
        Image edge = Pictures.Draw(96, 96, (x, _, _, _) => x < 40 ? 80 : 170);
        Assert.Equal(edge.ToArray(), edge.Through(new MedianFilter { Radius = 20 }).ToArray());
        Assert.InRange(CheckImages.Disc.WithImpulses().Through(Default).Psnr(CheckImages.Disc), 35, 60);
    }

    [Fact]
    public void A_cube_too_large_for_scratch_is_refused_with_the_limit()
    {
        var error = Assert.Throws<ImageException>(() => AnyFloats(4, 4, 1, 4).Through(new MedianFilter { Radius = 129 }));
        Assert.Contains("limit is 128", error.Message);
    }

    /// <summary>Both signs and seventy orders of magnitude, which no conversion to levels would survive.</summary>
    private static Image AnyFloats(int width, int height, int channels, int depth)
    {
        var random = new Random(5);
        double Next() => (random.NextDouble() - 0.4) * Math.Pow(10, random.Next(-40, 30));
        return Pictures.Draw(width, height, (_, _, _, _) => Next(), channels, depth, SampleType.Float32);
    }

    private static float[] PlainMedian(Image image, int radius)
    {
        Plain f = Plain.Of(image);
        var window = f.Window(radius);
        return f.Map((x, y, z, c) => window.Select(o => f[x + o.X, y + o.Y, z + o.Z, c]).Order().ElementAt(window.Length / 2))
            .ToImage().ToArray();
    }
}
