using EdgeSmoothing.Filters.Scans;

namespace EdgeSmoothing.Tests.Kernels;

public class BandingTests : FilterContract
{
    private protected override IFilter Default => new BandingFilter();

    private protected override IFilter Strong => new BandingFilter { Direction = BandingDirection.Both };

    private protected override Image Spoil(Image image, double sigma) => Striped(image, sigma, 0);

    [Theory]
    [InlineData(6, 0)]
    [InlineData(0, 3)]
    [InlineData(8, 4)]
    public void The_offsets_that_were_added_are_found(double rows, double columns)
    {
        Image clean = Pictures.Scene(320, 240).Noisy(3), striped = Striped(clean, rows, columns), result =
            striped.Through(Default);
        Assert.InRange(result.Rmse(clean), 0, 0.45 * striped.Rmse(clean));
        Assert.Equal(rows, Convert.ToDouble(result.History[^1].Parameters["RowSigma"], null), 0.25 * rows);
        Assert.Equal(columns, Convert.ToDouble(result.History[^1].Parameters["ColumnSigma"], null), 0.25 * columns);
    }

    [Fact]
    public void A_direction_that_is_given_leaves_the_other_alone()
    {
        Image striped = Striped(Pictures.Scene(200, 160), 6, 0);
        Assert.InRange(striped.Through(new BandingFilter { Direction = BandingDirection.Columns }).Rmse(striped), 0, 0.5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    public void A_table_and_a_horizon_stay(double noise)
    {
        Image table = Pictures.Draw(300, 240, (x, y, _, _) => y % 30 == 7 || x % 70 == 3 ? 60 : y > 150 ? 170 : 210).Noisy(noise);
        Assert.Equal(table.ToArray(), table.Through(Default).ToArray());
    }

    private static Image Striped(Image image, double rows, double columns)
    {
        Image flat = Pictures.Draw(Math.Max(image.Width, image.Height), 1, (_, _, _, _) => 0);
        (float[] down, float[] across) = (flat.Noisy(rows, 5).ToArray(), flat.Noisy(columns, 6).ToArray());
        return Pictures.Draw(
            image.Width, image.Height, (x, y, z, c) =>
                image.GetSample(x, y, c, z) + down[y] + across[x], image.Channels, image.Depth);
    }
}
