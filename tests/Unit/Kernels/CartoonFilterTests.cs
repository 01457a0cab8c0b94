using EdgeSmoothing.Decomposition;

namespace EdgeSmoothing.Tests.Kernels;

public class CartoonFilterTests : FilterContract
{
    private protected override IFilter Default => new CartoonFilter();

    private protected override IFilter Strong => new CartoonFilter { Weight = 60 };

    private protected override IEnumerable<IFilter> Idle => [new CartoonFilter { Weight = 0 }];

    [Fact]
    public void The_weight_follows_the_contrast_of_the_texture()
    {
        Image striped = Stripes.FlatDisc.Striped();
        Assert.InRange(WeightFor(striped), 20, 40);
        Assert.Equal(WeightFor(striped) / 4, WeightFor(striped.Map(sample => 100 + (sample / 4))), 0.01);
    }

    [Fact]
    public void Edges_and_ramps_are_not_taken_for_texture()
    {
        Assert.InRange(WeightFor(Stripes.FlatDisc), 0, 0.01);
        Assert.InRange(WeightFor(Pictures.Draw(60, 50, (x, y, _, _) => x + (3 * y))), 0, 0.01);
    }

    [Fact]
    public void A_sampled_image_measures_as_a_small_one_does()
    {
        static double Contrast(int side) =>
            TextureContrast.Measure(Pictures.Pattern(TestPattern.Mosaic, side, side).Pixels, new Work());
        Assert.Equal(Contrast(512), Contrast(1200), 0.5);
    }

    private double WeightFor(Image image) => (double)image.Through(Default).History[^1].Parameters["Weight"];
}
